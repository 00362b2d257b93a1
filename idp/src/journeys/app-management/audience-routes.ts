import { idParams, notFound, resourceType, route } from '@muster/service-kit/http';
import type { ResourceOf, Route } from '@muster/service-kit/http';
import { z } from 'zod';
import { BUILT_IN_AUDIENCES, type Audience } from '../../access/apps/audiences.ts';
import { fieldError } from '../../access/apps/field-error.ts';
import { audienceDefinition, checkUnused, saveAudience } from '../../access/apps/save-audience.ts';
import type { Core } from '../../core.ts';
import type { Tx } from '../../runtime.ts';
import { listPage, listQuery } from './listing.ts';

const apis = resourceType('apis', audienceDefinition.extend({ builtIn: z.boolean() }));
const tag = 'Apps';
const errors = { 409: 'The identifier or a scope is taken, or an app still has a scope.' };

function toResource({ id, ...audience }: Audience): ResourceOf<typeof apis> {
  return apis.of(id, { ...audience, builtIn: BUILT_IN_AUDIENCES.some((one) => one.id === id) });
}

export function audienceRoutes(core: Core): Route[] {
  const { db, auditLog, apps, access } = core;
  const writes = { tag, access: access.role('admin'), errors };

  async function lockAudience(tx: Tx, id: string): Promise<Audience> {
    await apps.lock(tx);
    const audience = await tx.prisma.audience.findUnique({ where: { id } });
    if (!audience) throw notFound('API');
    return audience;
  }

  return [
    route({
      method: 'GET',
      path: '/apis',
      summary: 'List the APIs that access tokens can be for',
      tag,
      access: access.role('admin', 'auditor'),
      query: listQuery,
      response: apis.page,
      handle: async ({ request, query }) =>
        listPage(request, query, apps.audiences().map(toResource)),
    }),
    route({
      ...writes,
      method: 'POST',
      path: '/apis',
      summary: 'Register an API',
      body: audienceDefinition,
      status: 201,
      response: apis.one,
      handle: ({ caller, body }) =>
        db.transaction(async (tx) => {
          await apps.lock(tx);
          if (await tx.prisma.audience.count({ where: { identifier: body.identifier } })) {
            throw fieldError('identifier', 'Another API has this identifier.', 409);
          }
          return { data: toResource((await saveAudience(core, tx, caller.actor, body)).audience) };
        }),
    }),
    route({
      ...writes,
      method: 'PATCH',
      path: '/apis/:id',
      summary: "Change an API's name or scopes",
      params: idParams,
      body: audienceDefinition.omit({ identifier: true }).partial(),
      response: apis.one,
      handle: ({ caller, params, body }) =>
        db.transaction(async (tx) => {
          const changed = { ...(await lockAudience(tx, params.id)), ...body };
          const { audience } = await saveAudience(core, tx, caller.actor, changed);
          return { data: toResource(audience) };
        }),
    }),
    route({
      ...writes,
      method: 'DELETE',
      path: '/apis/:id',
      summary: 'Delete an API that no app uses',
      params: idParams,
      handle: ({ caller: { actor }, params: { id } }) =>
        db.transaction(async (tx) => {
          const { identifier, scopes } = await lockAudience(tx, id);
          await checkUnused(tx, scopes);
          await tx.prisma.audience.delete({ where: { id } });
          await auditLog.record(tx, actor, 'api.deleted', identifier);
          await apps.changed(tx);
        }),
    }),
  ];
}
