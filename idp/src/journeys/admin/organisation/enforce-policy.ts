import { SYSTEM, type Actor } from '@muster/service-kit/audit';
import { SECOND } from '@muster/service-kit/time';
import { shortenSessions } from '../../../base/policy/change.ts';
import type { Core } from '../../../core.ts';

/** Call it once a change of policy has committed, and so reached every replica. */
export async function enforcePolicy(core: Core, actor: Actor): Promise<void> {
  const { db, policy, sessions, revokeUnfitGrants } = core;
  // Until then, a replica may have prolonged a session by the old lengths.
  await shortenSessions(db, policy.get());
  await sessions.endExpired();
  await db.transaction((tx) => revokeUnfitGrants(tx, actor, {}));
}

/** Enforces each change once more from the outbox, in case the request that made it did not get that far. */
export function keepPolicyEnforced(core: Core): void {
  core.feed.subscribe('policy.changed', 'enforcement', async () => {
    // The request goes first, so that the audit log names its caller.
    await core.clock.sleep(SECOND);
    await core.feed.current();
    await enforcePolicy(core, SYSTEM);
  });
}
