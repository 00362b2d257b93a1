import type { Tx } from '../../runtime.ts';
import { clearCodeLocks } from './code-locks.ts';

/** Only deletes. Whoever calls it also ends sessions, writes the audit log and tells the people. */
export async function removeFactors(tx: Tx, personIds: string[]): Promise<void> {
  await clearCodeLocks(tx, personIds);
  for (const table of ['authenticators', 'passkeys', 'recovery_codes']) {
    await tx.execute(`DELETE FROM ${table} WHERE person_id = ANY ($1::uuid[])`, [personIds]);
  }
}
