import type { Actor } from '@muster/service-kit/audit';
import type { Cached } from '../../base/events/feed.ts';
import type { Policy } from '../../base/policy/policy.ts';
import type { Tx } from '../../runtime.ts';
import type { Apps } from '../apps/apps.ts';
import type { Proven } from '../sessions/proof.ts';
import type { Grants } from './grants.ts';
import { mayHold, type AppRules } from './may-hold.ts';

/**
 * Revokes the grants that today's rules would not give, so that APIs refuse their tokens. It looks
 * at those of one app, of some people, or with neither at all of them. Apps and groups count as
 * they stand in `tx`.
 */
export type RevokeUnfitGrants = (
  tx: Tx,
  actor: Actor,
  among: { clientId?: string; personIds?: string[] },
) => Promise<void>;

interface Row extends Proven {
  id: string;
  clientId: string;
  scopes: string[];
  person: { groupIds: string[] };
  app: AppRules | null;
}

export function createUnfitGrantRevoker(parts: {
  apps: Apps;
  policy: Cached<Policy>;
  grants: Grants;
}): RevokeUnfitGrants {
  const { apps, policy, grants } = parts;

  function isUnfit(row: Row): boolean {
    const app = row.app ?? apps.builtIn(row.clientId);
    return !app || !mayHold(app, policy.get(), { scopes: row.scopes, session: row });
  }

  return async (tx, actor, { clientId, personIds }) => {
    if (personIds?.length === 0) return;
    const [match, ...values] = clientId
      ? (['g.client_id = $1', clientId] as const)
      : personIds
        ? (['s.person_id = ANY ($1::uuid[])', personIds] as const)
        : (['true'] as const);
    const rows = await tx.query<Row>(
      `SELECT g.id, g.client_id AS "clientId", g.scopes, s.proofs,
         json_build_object('groupIds',
           ARRAY(SELECT group_id FROM group_members WHERE person_id = s.person_id)) AS person,
         (SELECT json_build_object('scopes', a.scopes, 'minimumAcr', a.minimum_acr,
                                   'allowedGroupIds', a.allowed_group_ids)
          FROM apps a WHERE a.client_id = g.client_id) AS app
       FROM grants g JOIN sessions s ON s.id = g.session_id WHERE ${match}`,
      values,
    );
    const ids = rows.filter(isUnfit).map(({ id }) => id);
    if (ids.length > 0) await grants.revoke(tx, actor, ids, 'no longer allowed');
  };
}
