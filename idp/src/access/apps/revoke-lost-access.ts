import type { Actor } from '@muster/service-kit/audit';
import type { Feed } from '../../base/events/feed.ts';
import type { NewEvent } from '../../base/events/payloads.ts';
import type { Tx } from '../../runtime.ts';
import type { App } from './app.ts';

export interface RevokingParts {
  feed: Feed;
  revokeUnfitGrants(tx: Tx, actor: Actor, among: { clientId: string }): Promise<void>;
}

/** Machine tokens have no grant that could be revoked, so APIs are told what the app has lost. */
function revocationsOf({ clientId, scopes }: App, after: App | undefined): NewEvent[] {
  if (!after) return [{ type: 'client.revoked', clientId }];
  const lost = scopes.filter((scope) => !after.scopes.includes(scope));
  return lost.map((scope) => ({ type: 'scope.revoked', clientId, scope }));
}

const accessRulesOf = (app?: App): string =>
  JSON.stringify([app?.minimumAcr, app?.allowedGroupIds]);

/** Call it once the app has been saved, or without `after` deleted, in `tx`. */
export async function revokeLostAccess(
  { feed, revokeUnfitGrants }: RevokingParts,
  tx: Tx,
  actor: Actor,
  { before, after }: { before: App; after?: App },
): Promise<void> {
  const revocations = revocationsOf(before, after);
  if (revocations.length === 0 && accessRulesOf(before) === accessRulesOf(after)) return;

  async function revoke(sql: Tx): Promise<void> {
    await feed.publish(sql, revocations);
    await revokeUnfitGrants(sql, actor, { clientId: before.clientId });
  }
  await revoke(tx);
  // Until then, replicas give grants and tokens by the old rules, which the first round missed.
  feed.afterReplicasCatchUp(tx, revoke);
}
