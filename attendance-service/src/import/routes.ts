import { randomUUID } from 'node:crypto';
import type { Actor } from '@muster/service-kit/audit';
import { ApiError, route, type AccessRule, type Route } from '@muster/service-kit/http';
import { importReply, importRoute, templateRoute } from '@muster/tables/upload';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { noSuchSite } from '../sites/change.ts';
import { importPunches } from './import-punches.ts';
import { punchReadOptions } from './read-punches.ts';
import { punchImports } from './report.ts';

const query = punchReadOptions.extend({
  site: z
    .string()
    .max(100)
    .describe("The key of the site, whose zone the file's local times are in"),
  dryRun: z.stringbool().default(false),
});

export function importRoutes(context: Context): Route[] {
  const { access, sites, log } = context;

  const importing = (path: string, rule: AccessRule<{ actor: Actor }>): Route =>
    route({
      ...importRoute,
      path,
      summary: "Import punches from a clock's log, CSV or XLSX",
      access: rule,
      query,
      response: punchImports.one,
      async handle({ caller: { actor }, query: given, upload, request }) {
        const { site: key, dryRun, ...options } = given;
        const siteIndex = await sites.current();
        const site = siteIndex.find(key);
        if (!site) {
          throw new ApiError(400, 'unknown_site', noSuchSite(siteIndex, key), {
            source: { parameter: 'site' },
          });
        }
        return importReply({ request, log }, async (report) => {
          const job = { site, actor, dryRun, options, report };
          return punchImports.of(randomUUID(), await importPunches(context, upload, job));
        });
      },
    });

  return [
    templateRoute('punches', ['employeeNumber', 'time', 'direction'], access.hr),
    importing('/imports/punches', access.hr),
    importing('/operator/imports/punches', access.operator),
  ];
}
