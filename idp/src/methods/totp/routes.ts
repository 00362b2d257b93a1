import { resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import { proofToChangeFactors } from '../change-proof.ts';
import type { MethodContext } from '../method.ts';
import { withPassword } from '../password/rules.ts';
import { allowChange } from '../sensitive-change.ts';
import type { Enrolment } from './enrolment.ts';

const shownKey = z.object({ secret: z.string(), otpauthUri: z.string() });
const keys = resourceType('authenticator-keys', shownKey);
const pendingKeys = resourceType('authenticator-set-ups', z.object({ key: shownKey.nullable() }));
const authenticators = resourceType(
  'authenticators',
  z.object({
    confirmed: z.literal(true),
    recoveryCodes: z.array(z.string()).optional().describe('For someone who had none. Shown once.'),
  }),
);
const tag = 'Your account';

export function totpRoutes(context: MethodContext, enrolment: Enrolment): Route[] {
  const { access } = context;
  return [
    route({
      method: 'POST',
      path: '/users/me/authenticator',
      summary: 'Start to set up an authenticator',
      description:
        'Needs a proof from the last five minutes: a mailed code for a first factor, else `otp`. ' +
        'The key counts once a code confirms it, and until then an older one still works.',
      tag,
      access: access.anySession,
      body: withPassword,
      status: 201,
      response: keys.one,
      errors: { 403: '`password_wrong`, or `enrolment_link_required` for the holder of a role.' },
      async handle({ caller, body }) {
        await allowChange(context, caller, body.currentPassword, proofToChangeFactors);
        return { data: keys.of(caller.person.id, await enrolment.begin(caller)) };
      },
    }),
    route({
      method: 'GET',
      path: '/users/me/authenticator/set-up',
      summary: 'Read the key that waits for its first code',
      description: 'Only in the session that started the set-up, and for 15 minutes.',
      tag,
      access: access.anySession,
      response: pendingKeys.one,
      async handle({ caller }) {
        const key = (await enrolment.pending(caller)) ?? null;
        return { data: pendingKeys.of(caller.person.id, { key }) };
      },
    }),
    route({
      method: 'DELETE',
      path: '/users/me/authenticator/set-up',
      summary: 'Give up the key that waits',
      tag,
      access: access.anySession,
      handle: ({ caller }) => enrolment.cancel(caller),
    }),
    route({
      method: 'PUT',
      path: '/users/me/authenticator',
      summary: 'Confirm the new authenticator with a code',
      tag,
      access: access.anySession,
      body: z.object({ code: z.string().max(100) }),
      response: authenticators.one,
      errors: { 409: 'This session started no set-up in the last 15 minutes.' },
      async handle({ caller, body: { code }, request: { receivedAt } }) {
        const recoveryCodes = await enrolment.confirm(context, caller, { code, receivedAt });
        return { data: authenticators.of(caller.person.id, { confirmed: true, recoveryCodes }) };
      },
    }),
  ];
}
