// Keeps a sign-in apart from a change that ends the person's sessions, such as a new password.
// The person's row cannot serve as that lock, because an import holds it for minutes.
import type { Tx } from '../../runtime.ts';

/** Read what the sign-in depends on in a later statement, which then sees any such change. */
export async function lockForSignIn(tx: Tx, personId: string): Promise<void> {
  await tx.execute(
    "SELECT pg_advisory_xact_lock_shared(hashtext('muster.sign-in'), hashtext($1::uuid::text))",
    [personId],
  );
}

/** Waits for these people's sign-ins, and holds later ones until the transaction ends. */
export async function lockOutSignIns(tx: Tx, personIds: string[]): Promise<void> {
  await tx.execute(
    `SELECT pg_advisory_xact_lock(hashtext('muster.sign-in'), key)
     FROM (SELECT hashtext(id::text) AS key FROM unnest($1::uuid[]) id ORDER BY key) keys`,
    [personIds],
  );
}
