import type { Core } from '../../core.ts';
import { shortenSessions } from '../../policy/change.ts';

/** Call it once a change of policy has committed, and so reached every replica. */
export async function enforcePolicy({ db, policy, sessions }: Core): Promise<void> {
  // Until then, a replica may have prolonged a session by the old lengths.
  await shortenSessions(db, policy.get());
  await sessions.endExpired();
}
