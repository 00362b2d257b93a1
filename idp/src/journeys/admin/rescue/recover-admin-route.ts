import { verbatim } from '@muster/i18n';
import { ApiError, operatorOnly, resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Core } from '../../../core.ts';
import { findByIdentifier, selectPeople, type Person } from '../../../directory/person.ts';
import { withValues } from '../../../directory/profile.ts';
import { lockAccount } from '../../../methods/codes/code-locks.ts';
import type { Tx } from '../../../runtime.ts';
import { resetFactors } from './reset-factors.ts';

const recoveries = resourceType(
  'recoveries',
  z.object({ url: z.string(), expiresAt: z.date(), name: z.string(), username: z.string() }),
);

async function findAdminToRecover(sql: Tx, identifier: string | undefined): Promise<Person> {
  const named = identifier !== undefined && (await findByIdentifier(sql, identifier));
  if (named) return named;
  const clauses = "WHERE p.active AND 'admin' = ANY (p.roles) ORDER BY p.username LIMIT 20";
  const admins = await selectPeople(sql, clauses, []);
  const names = admins.map(({ username }) => username).join(', ');
  if (identifier !== undefined) {
    const hint = names && ` The admins are ${names}.`;
    throw new ApiError(404, 'not_found', verbatim(`Nobody signs in as ${identifier}.${hint}`));
  }
  if (!admins[0]) throw new ApiError(409, 'no_admin', verbatim('There is no admin yet.'));
  if (admins.length === 1) return admins[0];
  throw new ApiError(409, 'several_admins', verbatim(`Name the admin to recover: ${names}.`));
}

export function recoverAdminRoute(core: Core): Route {
  const { db, auditLog, people, methods, invitations } = core;
  return route({
    method: 'POST',
    path: '/operator/recover-admin',
    summary: 'Make a person an active admin, with a link to a new password and authenticator',
    description: 'Removes their second factors and ends their sessions.',
    tag: 'Operator',
    access: operatorOnly(core.settings.operatorToken),
    body: z.strictObject({
      identifier: z.string().max(320).optional().describe('The only admin, if left out.'),
    }),
    response: recoveries.one,
    errors: { 404: 'Nobody has this identifier.', 409: 'There is no admin, or more than one.' },
    async handle({ caller: { actor }, body }) {
      const { person, link } = await db.transaction(async (tx) => {
        const before = await lockAccount(tx, (await findAdminToRecover(tx, body.identifier)).id);
        const after = withValues(before, { active: true, roles: [...before.roles, 'admin'] });
        await people.save(tx, actor, [{ before, after }]);
        await resetFactors(core, tx, actor, before);
        await auditLog.record(tx, actor, 'admin.recovered', after.id);
        const options = { newPassword: true } as const;
        return { person: after, link: await invitations.enrolmentLink(tx, actor, after, options) };
      });
      await methods.clearFailures(person);
      const { id, name, username } = person;
      return { data: recoveries.of(id, { ...link, name, username }) };
    },
  });
}
