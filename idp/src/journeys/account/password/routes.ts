import { anyone, resourceType, route } from '@muster/service-kit/http';
import type { Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Core } from '../../../core.ts';
import { proofToChangePassword } from '../../../methods/factors/change-proof.ts';
import { hashNewPassword } from '../../../methods/password/new-password.ts';
import { passwordField, shortestPassword } from '../../../methods/password/rules.ts';
import { holdLink, tokenField } from '../held-links.ts';
import { allowChange, changeAccount, withPassword } from '../sensitive-change.ts';
import type { ResetMailer } from './forgot.ts';
import { replacePassword } from './replace.ts';
import { RESET, resetPassword } from './reset.ts';

const rules = resourceType('password-rules', z.object({ shortest: z.int() }));
const tag = 'Passwords';

export function passwordRoutes(core: Core, mailer: ResetMailer): Route[] {
  const { access, policy, sessions } = core;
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
      status: 204,
      errors: { 400: '`password_weak`.', 403: '`password_wrong`.' },
      async handle({ caller, body }) {
        const { actor, token } = caller;
        await allowChange(core, caller, body.currentPassword, proofToChangePassword);
        const hash = await hashNewPassword(core, caller.person, body.newPassword, 'newPassword');
        await changeAccount(core, caller, (tx, person) =>
          replacePassword(core, tx, { person, actor, hash, verb: 'changed' }),
        );
        return token ? {} : { headers: { 'Set-Cookie': sessions.cookie.clear() } };
      },
    }),
    route({
      method: 'POST',
      path: '/auth/forgot-password',
      summary: 'Mail a link to reset a password',
      description: 'The answer is the same whether or not the account exists.',
      tag,
      access: anyone,
      limit: mailer.limit,
      body: z.object({ email: z.string().trim().min(1).max(320).describe('Or the username.') }),
      status: 202,
      handle: ({ body, client }) => mailer.request(body.email, client),
    }),
    route({
      method: 'POST',
      path: '/auth/reset-password',
      summary: 'Choose a new password with the mailed link',
      description: 'Ends every session, and opens none.',
      tag,
      access: anyone,
      body: z.object({
        token: tokenField,
        newPassword: passwordField,
        code: z
          .string()
          .max(100)
          .optional()
          .describe(
            'From the authenticator, or a recovery code. Needed where a factor is enrolled.',
          ),
      }),
      status: 204,
      errors: {
        400: '`password_weak`.',
        401: '`code_wrong`.',
        403: '`second_factor_required`.',
        410: '`link_invalid` or `code_used`.',
      },
      async handle({ body, client }) {
        await resetPassword(core, await holdLink(core, RESET, body.token, client), body);
      },
    }),
  ];
}
