import type { Core } from '../../core.ts';
import { noSession } from '../../access/callers/access.ts';
import type { Caller } from '../../access/callers/caller.ts';
import type { Proof } from '../../access/sessions/proof.ts';
import type { Tx } from '../../runtime.ts';

/** Spends a code to raise the caller's session, and the grant of the app that calls, if any. */
export function stepUp(
  { factors, sessions, grants }: Core,
  { person, session, token, actor }: Caller,
  code: string,
): Promise<Proof> {
  async function raise(tx: Tx, proof: Proof): Promise<void> {
    const raised = token?.grant
      ? await grants.raise(tx, token.grant, proof)
      : await sessions.raise(tx, session.id, proof.acr);
    if (!raised) throw noSession();
  }
  return factors.verify({ person, code, actor, sessionId: session.id }, raise, { shared: true });
}
