import { isDeepStrictEqual } from 'node:util';
import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { Actor } from '@muster/service-kit/audit';
import { refuseField } from '@muster/service-kit/http';
import { isLegible } from '@muster/tables/read';
import { z } from 'zod';
import type { Runtime, Tx } from '../../runtime.ts';
import type { Cached } from '../events/feed.ts';
import { localeField } from './locale.ts';
import { policyFields, withDefaults, type Policy, type Rules } from './policy.ts';

export type PolicyParts = Pick<Runtime, 'auditLog'> & { policy: Cached<Policy> };

// Not in `policyFields`, which also reads a name that is stored.
const organisationName = policyFields.organisationName.refine(
  isLegible,
  forZod(msg`Use one line of visible text.`),
);

export const policyChanges = z
  .strictObject({ ...policyFields, organisationName, locale: localeField })
  .partial();

/** Creates the row if need be. */
export async function lockPolicy(
  tx: Tx,
): Promise<{ values: object; logoVersion: string | null } | undefined> {
  const [row] = await tx.query<{ values: object; logoVersion: string | null }>(
    `INSERT INTO policy ("values") VALUES ('{}') ON CONFLICT (id) DO UPDATE SET id = policy.id
     RETURNING "values", logo_version AS "logoVersion"`,
  );
  return row;
}

/** Says whether anything changed. `at` is the place of `values` in the request, for errors. */
export async function changePolicy(
  { auditLog, policy }: PolicyParts,
  tx: Tx,
  actor: Actor,
  values: z.infer<typeof policyChanges>,
  at = '',
): Promise<boolean> {
  const row = await lockPolicy(tx);
  const stored = { ...row?.values, ...values };
  const [before, after] = [withDefaults(row?.values), withDefaults(stored)];
  if (after.registration === 'domains' && after.registrationDomains.length === 0) {
    const detail = msg`List at least one domain, like example.com.`;
    throw refuseField(`${at}/registrationDomains`, 'invalid_request', detail);
  }
  const changes = (Object.keys(after) as (keyof Rules)[])
    .filter((name) => !isDeepStrictEqual(before[name], after[name]))
    .map((name) => [name, { from: before[name], to: after[name] }]);
  if (changes.length === 0) return false;

  await tx.prisma.policy.updateMany({ data: { values: stored } });
  const detail = Object.fromEntries(changes);
  await auditLog.record(tx, actor, 'policy.changed', undefined, detail);
  await policy.changed(tx);
  return true;
}
