import { randomUUID } from 'node:crypto';
import { msg, plural } from '@muster/i18n/macro';
import { hashToken, randomToken } from '@muster/service-kit/crypto';
import { ApiError, idParams, notFound, resourceType, route } from '@muster/service-kit/http';
import type { Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Core } from '../../core.ts';
import { line } from '../../directory/person.ts';
import type { ScimToken } from '../../generated/prisma/client.ts';
import { SCIM_PATH } from './discovery.ts';

const MOST_TOKENS = 50;

const tokens = resourceType(
  'scim-tokens',
  z.object({
    name: z.string(),
    invites: z.boolean(),
    createdAt: z.date(),
    lastUsedAt: z.date().nullable().describe('To the minute'),
    token: z.string().optional().describe('Only in the answer that issues it'),
  }),
);

const toResource = ({ id, name, invites, createdAt, lastUsedAt }: ScimToken, token?: string) =>
  tokens.of(id, { name, invites, createdAt, lastUsedAt, token });

export function scimTokenRoutes({ db, clock, auditLog, access, settings }: Core): Route[] {
  const tag = 'Directory sync';
  return [
    route({
      method: 'GET',
      path: '/scim-tokens',
      summary: 'List the SCIM tokens',
      description: '`meta.url` is the address to give a directory.',
      tag,
      access: access.role('admin', 'auditor'),
      response: tokens.many.extend({ meta: z.object({ url: z.string() }) }),
      async handle() {
        const rows = await db.prisma.scimToken.findMany({ orderBy: { createdAt: 'asc' } });
        return {
          data: rows.map((row) => toResource(row)),
          meta: { url: settings.issuer + SCIM_PATH },
        };
      },
    }),
    route({
      method: 'POST',
      path: '/scim-tokens',
      summary: 'Issue a SCIM token',
      tag,
      access: access.role('admin'),
      body: z.strictObject({
        name: line(100),
        invites: z
          .boolean()
          .default(false)
          .describe('Mail an invitation to each person that it creates'),
      }),
      status: 201,
      response: tokens.one,
      errors: { 409: `There are ${MOST_TOKENS} tokens already.` },
      handle: ({ caller: { actor }, body }) =>
        db.transaction(async (tx) => {
          if ((await tx.prisma.scimToken.count()) >= MOST_TOKENS) {
            const detail = msg`${plural({ count: MOST_TOKENS }, { one: 'There is # token. Revoke it first.', other: 'There are # tokens. Revoke one first.' })}`;
            throw new ApiError(409, 'too_many_tokens', detail);
          }
          const [token, at] = [`muster_scim_${randomToken()}`, clock.now()];
          const data = { ...body, id: randomUUID(), tokenHash: hashToken(token), createdAt: at };
          const row = await tx.prisma.scimToken.create({ data });
          await auditLog.record(tx, actor, 'scim_token.issued', row.id, body);
          return { data: toResource(row, token) };
        }),
    }),
    route({
      method: 'DELETE',
      path: '/scim-tokens/:id',
      summary: 'Revoke a SCIM token',
      tag,
      access: access.role('admin'),
      params: idParams,
      handle: ({ caller: { actor }, params: { id } }) =>
        db.transaction(async (tx) => {
          const select = { name: true };
          const detail = await tx.prisma.scimToken.findUnique({ where: { id }, select });
          const { count } = await tx.prisma.scimToken.deleteMany({ where: { id } });
          if (!detail || count === 0) throw notFound(msg`There is no such token.`);
          await auditLog.record(tx, actor, 'scim_token.revoked', id, detail);
        }),
    }),
  ];
}
