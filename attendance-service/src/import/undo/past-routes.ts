import { msg } from '@muster/i18n/macro';
import type { Actor } from '@muster/service-kit/audit';
import {
  idParams,
  instantCursor,
  afterInstant,
  notFound,
  page,
  pageQuery,
  resourceType,
  route,
  searchText,
} from '@muster/service-kit/http';
import type { AccessRule, Route } from '@muster/service-kit/http';
import { importReply, importRoute } from '@muster/tables/upload';
import { z } from 'zod';
import type { Caller } from '../../access/rules.ts';
import type { Context } from '../../context.ts';
import { evidenceOf } from '../../facts/evidence.ts';
import { storable } from '../../facts/fact.ts';
import { detailsSchema, listImports, pastImportSchema, readDetails } from './past-imports.ts';
import { beginWithdrawal, withdrawalSchema, withdrawParts } from './withdraw.ts';

const pastImports = resourceType('past-imports', pastImportSchema);
const detailed = resourceType('past-import-details', pastImportSchema.extend(detailsSchema.shape));
const withdrawals = resourceType('import-withdrawals', withdrawalSchema);

export function pastImportRoutes(context: Context): Route[] {
  const { db, access, log } = context;
  const { tag, produces, line } = importRoute;

  const listing = (path: string, rule: AccessRule<unknown>): Route =>
    route({
      method: 'GET',
      path,
      summary: 'List the imports that added punches, newest first',
      tag,
      access: rule,
      query: z.object({
        ...pageQuery,
        'page[after]': afterInstant,
        'filter[search]': searchText.default('').describe("In the file's name or the importer's."),
      }),
      response: pastImports.page,
      async handle({ query, request }) {
        const { 'page[size]': size, 'page[after]': after, 'filter[search]': search } = query;
        return page(request, await listImports(db, { search, after, limit: size + 1 }), {
          size,
          cursorOf: ({ importedAt, id }) => instantCursor(importedAt, id),
          toResource: ({ id, ...attributes }) => pastImports.of(id, attributes),
        });
      },
    });

  const withdrawing = (path: string, rule: AccessRule<Caller | { actor: Actor }>): Route =>
    route({
      method: 'POST',
      path,
      summary: "Withdraw an import's punches by further facts",
      description: `Shifts in locked months stay, and so do those corrected or punched in since. With \`Accept: ${produces[0]}\` it streams its progress, as an import does.`,
      tag,
      access: rule,
      params: idParams,
      body: z.strictObject({
        reason: z.string().trim().max(1000).optional().describe('Shown with each shift.'),
        dryRun: z.boolean().default(false),
      }),
      produces,
      line,
      response: withdrawals.one,
      // Not behind the import that it may be meant to stop.
      bulk: 'shared',
      errors: { 409: 'The import has already been withdrawn.' },
      async handle({ caller, params: { id }, body: { reason, dryRun }, request }) {
        const evidence = 'token' in caller ? evidenceOf(caller) : {};
        const job = { id, reason: storable(reason), dryRun, actor: caller.actor, evidence };
        const parts = await beginWithdrawal(context, job);
        return importReply({ request, log }, async (report) =>
          withdrawals.of(id, await withdrawParts(context, job, parts, report, request.say)),
        );
      },
    });

  return [
    listing('/imports/punches', access.readAll),
    listing('/operator/imports/punches', access.operator),
    route({
      method: 'GET',
      path: '/imports/punches/:id',
      summary: 'Read a past import, with its people and what its withdrawal left',
      tag,
      access: access.readAll,
      params: idParams,
      response: detailed.one,
      async handle({ params, request }) {
        const [found] = await listImports(db, { id: params.id, limit: 1 });
        if (!found) throw notFound(msg`There is no such import.`);
        const { id, ...attributes } = found;
        return {
          data: detailed.of(id, { ...attributes, ...(await readDetails(db, id, request.say)) }),
        };
      },
    }),
    withdrawing('/imports/punches/:id/withdraw', access.hr),
    withdrawing('/operator/imports/punches/:id/withdraw', access.operator),
  ];
}
