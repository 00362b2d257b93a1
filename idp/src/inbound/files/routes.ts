import { randomUUID } from 'node:crypto';
import type { Actor } from '@muster/service-kit/audit';
import { operatorOnly, route, type AccessRule, type Route } from '@muster/service-kit/http';
import { readOptions } from '@muster/tables/read';
import { importReply, importRoute, templateRoute } from '@muster/tables/upload';
import { z } from 'zod';
import type { Core } from '../../core.ts';
import { personFields } from '../../directory/person.ts';
import { importPeople } from './import-people.ts';
import { peopleImports } from './report.ts';

const TEMPLATE =
  'email name employeeNumber department manager site groups phone username active'.split(' ');

const query = readOptions.extend({
  dryRun: z.stringbool().default(false),
  site: personFields.site.optional().describe('The site of everyone who would have none'),
  invite: z.stringbool().default(false).describe('Mail an invitation to each new person'),
  skipRefused: z
    .stringbool()
    .default(false)
    .describe('Import the other rows when some are refused'),
});

export function importRoutes(core: Core): Route[] {
  const importing = (path: string, access: AccessRule<{ actor: Actor }>): Route =>
    route({
      ...importRoute,
      path,
      summary: "Import people from CSV, TSV, XLSX or Keycloak's export",
      access,
      query,
      response: peopleImports.one,
      handle: ({ caller: { actor }, query: given, upload, request }) =>
        importReply({ request, log: core.log }, async (report) => {
          const { dryRun, skipRefused, invite, site, ...options } = given;
          const job = { actor, dryRun, skipRefused, invite, site, options, report };
          return peopleImports.of(randomUUID(), await importPeople(core, upload, job));
        }),
    });

  return [
    templateRoute('people', TEMPLATE, core.access.role('admin')),
    importing('/imports/people', core.access.role('admin')),
    importing('/operator/imports/people', operatorOnly(core.settings.operatorToken)),
  ];
}
