import type { Actor } from '@muster/service-kit/audit';
import type { Sql } from '@muster/service-kit/database';
import { admits } from '../apps/app.ts';
import type { App } from '../apps/app.ts';
import type { Apps } from '../apps/apps.ts';
import type { Mirror } from '../events/feed.ts';
import type { Policy } from '../policy/policy.ts';
import type { Grants } from './grants.ts';
import { hasProof, higherOf } from './proof.ts';
import type { ProofTimes } from './proof.ts';

/**
 * Revokes the grants that today's rules would not give, so that APIs refuse their tokens. It looks
 * at those of one app as it has just been saved, of some people, or with neither at all of them.
 */
export type RevokeUnfitGrants = (
  tx: Sql,
  actor: Actor,
  among: { app?: App; personIds?: string[] },
) => Promise<void>;

interface Row extends ProofTimes {
  id: string;
  clientId: string;
  scopes: string[];
  groupIds: string[];
}

export function createUnfitGrantRevoker(parts: {
  apps: Apps;
  policy: Mirror<Policy>;
  grants: Grants;
}): RevokeUnfitGrants {
  const { apps, policy, grants } = parts;

  function isUnfit(row: Row, app: App | undefined): boolean {
    if (!app) return false;
    const level = higherOf(policy.get().minimumAcr, app.minimumAcr);
    const hasScopes = row.scopes.every((scope) => app.scopes.includes(scope));
    return !admits(app, row) || !hasProof(row, level) || !hasScopes;
  }

  return async (tx, actor, { app, personIds }) => {
    if (personIds?.length === 0) return;
    const [match, ...values] = app
      ? (['g.client_id = $1', app.clientId] as const)
      : personIds
        ? (['s.person_id = ANY ($1::uuid[])', personIds] as const)
        : (['true'] as const);
    const rows = await tx.query<Row>(
      `SELECT g.id, g.client_id AS "clientId", g.scopes, s.password_at AS "passwordAt",
         s.email_at AS "emailAt", s.otp_at AS "otpAt", s.passkey_at AS "passkeyAt",
         ARRAY(SELECT group_id::text FROM group_members WHERE person_id = s.person_id) AS "groupIds"
       FROM grants g JOIN sessions s ON s.id = g.session_id WHERE ${match}`,
      values,
    );
    const unfit = rows.filter((row) => isUnfit(row, app ?? apps.find(row.clientId)));
    const ids = unfit.map(({ id }) => id);
    if (ids.length > 0) await grants.revoke(tx, actor, ids, 'no longer allowed');
  };
}
