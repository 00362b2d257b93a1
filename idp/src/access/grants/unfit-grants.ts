import type { Actor } from '@muster/service-kit/audit';
import { NIL_UUID } from '@muster/service-kit/database';
import { chunks, defineBatches } from '../../base/events/batches.ts';
import type { Cached } from '../../base/events/feed.ts';
import type { Policy } from '../../base/policy/policy.ts';
import type { Runtime, Tx } from '../../runtime.ts';
import type { Apps } from '../apps/apps.ts';
import type { Proven } from '../sessions/proof.ts';
import type { Grants } from './grants.ts';
import { mayHold, type AppRules } from './may-hold.ts';

/**
 * Revokes the grants that today's rules would not give, so that APIs refuse their tokens. It looks
 * at those of one app, of some people, or with neither at all of them. Apps and groups count as
 * they stand in `tx`. Many are revoked after its commit, and until then the IdP refuses them anyway.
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

const PAGE = 1000;

const selectPage = (match: string): string => `
  SELECT g.id, g.client_id AS "clientId", g.scopes, s.proofs,
    json_build_object('groupIds',
      ARRAY(SELECT group_id FROM group_members WHERE person_id = s.person_id)) AS person,
    (SELECT json_build_object('scopes', a.scopes, 'minimumAcr', a.minimum_acr,
                              'allowedGroupIds', a.allowed_group_ids)
     FROM apps a WHERE a.client_id = g.client_id) AS app
  FROM grants g JOIN sessions s ON s.id = g.session_id
  WHERE g.id > $1::uuid AND ${match} ORDER BY g.id LIMIT ${PAGE}`;

export function createUnfitGrantRevoker(
  parts: Runtime & { apps: Apps; policy: Cached<Policy>; grants: Grants },
): RevokeUnfitGrants {
  const { apps, policy, grants } = parts;
  const revoke = defineBatches(parts, 'revoke-unfit-grants', (tx, ids, actor: Actor) =>
    grants.revoke(tx, actor, ids, 'no longer allowed'),
  );

  function isUnfit(row: Row): boolean {
    const app = row.app ?? apps.builtIn(row.clientId);
    return !app || !mayHold(app, policy.get(), { scopes: row.scopes, session: row });
  }

  return async (tx, actor, { clientId, personIds }) => {
    const ids: string[] = [];
    async function collect(match: string, ...values: unknown[]): Promise<void> {
      for (let after: string | undefined = NIL_UUID; after;) {
        const rows: Row[] = await tx.query(selectPage(match), [after, ...values]);
        ids.push(...rows.filter(isUnfit).map(({ id }) => id));
        after = rows[PAGE - 1]?.id;
      }
    }
    if (clientId) await collect('g.client_id = $2', clientId);
    else if (!personIds) await collect('true');
    else
      for (const some of chunks(personIds)) await collect('s.person_id = ANY ($2::uuid[])', some);
    await revoke(tx, ids, actor);
  };
}
