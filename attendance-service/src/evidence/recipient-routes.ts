import { idParams, resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { changeSetUp } from '../sites/change.ts';
import { MOST_RECIPIENTS, recipientSchema, removeRecipient, saveRecipient } from './recipients.ts';

const recipients = resourceType(
  'seal-recipients',
  z.object({ email: z.string(), daily: z.boolean() }),
);

export function recipientRoutes(context: Context): Route[] {
  const { db, access } = context;
  const tag = 'Evidence';
  return [
    route({
      method: 'GET',
      path: '/seal-recipients',
      summary: 'List the addresses to which seals are mailed',
      tag,
      access: access.readAll,
      response: recipients.many,
      async handle() {
        const rows = await db.prisma.sealRecipient.findMany({ orderBy: { email: 'asc' } });
        return { data: rows.map(({ id, ...recipient }) => recipients.of(id, recipient)) };
      },
    }),
    route({
      method: 'POST',
      path: '/seal-recipients',
      summary: 'Mail seals to an address, or change which it gets',
      description: 'A new address gets the newest seal at once.',
      tag,
      access: access.hr,
      body: recipientSchema,
      response: recipients.one,
      errors: { 409: `There are ${MOST_RECIPIENTS} addresses already.` },
      async handle({ caller, body }) {
        const saved = await changeSetUp(context, caller.actor, (change) =>
          saveRecipient(context, change, body),
        );
        const { id, ...recipient } = saved.recipient;
        return { data: recipients.of(id, recipient) };
      },
    }),
    route({
      method: 'DELETE',
      path: '/seal-recipients/:id',
      summary: 'Stop mailing seals to an address, and tell it so',
      tag,
      access: access.hr,
      params: idParams,
      handle: ({ caller, params }) =>
        changeSetUp(context, caller.actor, (change) => removeRecipient(context, change, params.id)),
    }),
  ];
}
