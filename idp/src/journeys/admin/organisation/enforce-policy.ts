import type { Actor } from '@muster/service-kit/audit';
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
