import { randomUUID } from 'node:crypto';
import type { Actor } from '@muster/service-kit/audit';
import { ApiError, route, type AccessRule, type Route } from '@muster/service-kit/http';
import type { ApiRequest, BulkLane } from '@muster/service-kit/http';
import { cleanText } from '@muster/tables/read';
import { importReply, importRoute, templateRoute } from '@muster/tables/upload';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { storable } from '../facts/fact.ts';
import { noSuchSite } from '../sites/change.ts';
import { importPunches } from './import-punches.ts';
import { punchReadOptions } from './read/options.ts';
import { punchImports } from './report.ts';
import { pastImportRoutes } from './undo/past-routes.ts';

const query = punchReadOptions.extend({
  site: z
    .string()
    .max(100)
    .optional()
    .describe('The key of the site for people who have none. Others are booked at their own'),
  fileName: z.string().max(1000).optional().describe('For the list of past imports'),
  dryRun: z.stringbool().default(false),
});

const SMALL_FILE_BYTES = 250_000;

/** The preview of a small file does not wait for someone else's import. */
function laneOfImport({ url, header }: ApiRequest): BulkLane {
  const isPreview = query.shape.dryRun.safeParse(url.searchParams.get('dryRun')).data;
  return isPreview && Number(header('content-length')) < SMALL_FILE_BYTES ? 'shared' : 'exclusive';
}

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
      bulk: laneOfImport,
      async handle({ caller: { actor }, query: given, upload, request }) {
        const { site: key, fileName: name, dryRun, ...options } = given;
        const siteIndex = await sites.current();
        const site = siteIndex.of(key);
        if (key && !site.key) {
          throw new ApiError(400, 'unknown_site', noSuchSite(siteIndex, key), {
            source: { parameter: 'site' },
          });
        }
        return importReply({ request, log }, async (report) => {
          const fileName = storable(cleanText(name ?? '').slice(0, 200)) ?? undefined;
          const job = { site, fileName, actor, dryRun, options, report, say: request.say };
          const result = await importPunches(context, upload, job);
          return punchImports.of(result.importId ?? randomUUID(), result);
        });
      },
    });

  return [
    templateRoute('punches', ['employeeNumber', 'time', 'direction'], access.hr),
    importing('/imports/punches', access.hr),
    importing('/operator/imports/punches', access.operator),
    ...pastImportRoutes(context),
  ];
}
