import { after, MINUTE } from '@muster/service-kit/time';
import type { Runtime, Tx } from '../../runtime.ts';

/** The records that one transaction may revoke, or publish an event for, while others wait. */
export const FEW = 200;

export function* chunks<Item>(items: Item[], size = 1000): Generator<Item[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}

export type Batch<Given> = (tx: Tx, ids: string[], given: Given) => Promise<unknown>;

/**
 * Runs `batch` on a few ids in the caller's transaction. Many are done once that has committed, a few
 * in each transaction, and before its caller goes on. A job repeats it, should the process die.
 */
export function defineBatches<Given>(
  { db, clock, outbox }: Runtime,
  kind: string,
  batch: Batch<Given>,
): Batch<Given> {
  async function runAll({ ids, given }: { ids: string[]; given: Given }): Promise<void> {
    for (const few of chunks(ids, FEW)) await db.transaction((tx) => batch(tx, few, given));
  }
  const enqueue = outbox.define(kind, runAll);

  return async (tx, ids, given) => {
    if (ids.length === 0) return;
    if (ids.length <= FEW) return void (await batch(tx, ids, given));
    await enqueue(tx, { ids, given }, after(clock.now(), MINUTE));
    tx.afterCommit(() => runAll({ ids, given }));
  };
}
