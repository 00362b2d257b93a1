import type { Tx } from '../runtime.ts';

/** Lets this transaction past the triggers that keep evidence append-only. */
export async function allowDeletion(tx: Tx): Promise<void> {
  await tx.execute("SET LOCAL muster.retention = 'on'");
}
