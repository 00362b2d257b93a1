import { msg } from '@muster/i18n/macro';
import { idParams, notFound, route } from '@muster/service-kit/http';
import type { ApiRequest, ResourceOf, Route } from '@muster/service-kit/http';
import { checkIfMatch, etagOf, taggedRoute, taggedType } from '@muster/service-kit/preconditions';
import { z } from 'zod';
import { BUILT_IN_AUDIENCES, type Audience } from '../../access/apps/audiences.ts';
import { fieldError } from '../../access/apps/field-error.ts';
import { audienceDefinition, checkUnused, saveAudience } from '../../access/apps/save-audience.ts';
import type { Core } from '../../core.ts';
import type { Tx } from '../../runtime.ts';
import { listPage, listQuery } from './listing.ts';

const apis = taggedType('apis', audienceDefinition.extend({ builtIn: z.boolean() }));
const tag = 'Apps';
const errors = { 409: 'The identifier or a scope is taken, or an app still has a scope.' };

const BUILT_IN_NAMES = new Map([
  ['attendance', msg({ message: 'Attendance', context: 'name of an API' })],
  ['identity', msg({ message: 'Identities', context: 'name of an API' })],
]);

function toResource(audience: Audience): ResourceOf<typeof apis> {
  const { id, ...shown } = audience;
  const builtIn = BUILT_IN_AUDIENCES.some((one) => one.id === id);
  return apis.of(id, { ...shown, builtIn }, etagOf(audience));
}

export function audienceRoutes(core: Core): Route[] {
  const { db, auditLog, apps, access } = core;
  const writes = { tag, access: access.role('admin'), errors };

  async function lockAudience(tx: Tx, id: string, request: ApiRequest): Promise<Audience> {
    await apps.lock(tx);
    const audience = await tx.prisma.audience.findUnique({ where: { id } });
    if (!audience) throw notFound(msg`There is no such API.`);
    checkIfMatch(request, etagOf(audience));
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
      async handle({ request, query }) {
        const named = apps
          .audiences()
          .map((api) => ({ ...api, name: request.say(BUILT_IN_NAMES.get(api.id) ?? api.name) }));
        return listPage(request, query, named.map(toResource));
      },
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
            throw fieldError('identifier', msg`Another API has this identifier.`, 409);
          }
          return { data: toResource((await saveAudience(core, tx, caller.actor, body)).audience) };
        }),
    }),
    taggedRoute({
      ...writes,
      method: 'PATCH',
      path: '/apis/:id',
      summary: "Change an API's name or scopes",
      params: idParams,
      body: audienceDefinition.omit({ identifier: true }).partial(),
      response: apis.one,
      handle: ({ caller, params, body, request }) =>
        db.transaction(async (tx) => {
          const changed = { ...(await lockAudience(tx, params.id, request)), ...body };
          const { audience } = await saveAudience(core, tx, caller.actor, changed);
          return { data: toResource(audience) };
        }),
    }),
    taggedRoute({
      ...writes,
      method: 'DELETE',
      path: '/apis/:id',
      summary: 'Delete an API that no app uses',
      params: idParams,
      handle: ({ caller: { actor }, params: { id }, request }) =>
        db.transaction(async (tx) => {
          const { identifier, scopes } = await lockAudience(tx, id, request);
          await checkUnused(tx, scopes);
          await tx.prisma.audience.delete({ where: { id } });
          await auditLog.record(tx, actor, 'api.deleted', identifier);
          await apps.changed(tx);
        }),
    }),
  ];
}
