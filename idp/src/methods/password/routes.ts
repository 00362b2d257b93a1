import { anyone, resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import { proofToChangePassword } from '../change-proof.ts';
import type { MethodContext } from '../method.ts';
import { allowChange, changeAccount } from '../sensitive-change.ts';
import { hashNewPassword } from './new-password.ts';
import { replacePassword } from './replace.ts';
import { passwordField, shortestPassword, withPassword } from './rules.ts';

const rules = resourceType('password-rules', z.object({ shortest: z.int() }));
const tag = 'Passwords';

export function passwordRoutes(context: MethodContext): Route[] {
  const { access, policy, sessions } = context;
  return [
    route({
      method: 'GET',
      path: '/auth/password-rules',
      summary: 'Read how long a new password must be',
      tag,
      access: anyone,
      response: rules.one,
      handle: async () => ({
        data: rules.of('current', { shortest: shortestPassword(policy.get()) }),
      }),
    }),
    route({
      method: 'PATCH',
      path: '/auth/update-password',
      summary: 'Change your password',
      description:
        'Ends every session, this one too. Where a factor is enrolled, it needs `otp` from the last five minutes.',
      tag,
      access: access.signedIn,
      body: withPassword.extend({ newPassword: passwordField }),
      errors: { 400: '`password_weak`.', 403: '`password_wrong`.' },
      async handle({ caller, body }) {
        const { actor, token } = caller;
        await allowChange(context, caller, body.currentPassword, proofToChangePassword);
        const hash = await hashNewPassword(context, caller.person, body.newPassword, 'newPassword');
        await changeAccount(context, caller, (tx, person) =>
          replacePassword(context, tx, { person, actor, hash, verb: 'changed' }),
        );
        return token ? {} : { headers: { 'Set-Cookie': sessions.cookie.clear() } };
      },
    }),
  ];
}
