import type { Context } from '../context.ts';
import type { Tx } from '../runtime.ts';
import type { SiteIndex } from '../sites/site.ts';

/** Check-ins wait while their person is being imported, so no transaction takes many more. */
const PUNCHES_A_COMMIT = 1000;
const PEOPLE_A_COMMIT = 100;

/** Cuts people's work into transactions. Give them in order of id, as chains are locked. */
export function inBatches<Item>(items: Item[], punchesOf: (item: Item) => number): Item[][] {
  const batches: Item[][] = [];
  let size = Infinity;
  for (const item of items) {
    if (size >= PUNCHES_A_COMMIT || batches.at(-1)?.length === PEOPLE_A_COMMIT) {
      batches.push([]);
      size = 0;
    }
    batches.at(-1)?.push(item);
    size += punchesOf(item);
  }
  return batches;
}

/** Runs a batch. If it saves, the locked months stay as it sees them until its commit. */
export async function inBatchTransaction<Result>(
  { db, sites }: Context,
  { dryRun }: { dryRun: boolean },
  work: (tx: Tx, siteIndex: SiteIndex) => Promise<Result>,
): Promise<Result> {
  // Refreshes the shared copy, which a transaction reads but never keeps.
  await sites.current();
  return db.transaction(async (tx) => {
    // Locks on the rows could deadlock with a change of several sites.
    if (!dryRun) await tx.execute('LOCK TABLE sites IN SHARE MODE');
    return work(tx, await sites.current(tx));
  });
}
