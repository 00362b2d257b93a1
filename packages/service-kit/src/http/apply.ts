// What both services' `POST /operator/apply` have in common.
import { z } from 'zod';
import { resourceType } from './resources.ts';

const applyCounts = z.object({ created: z.int(), updated: z.int(), unchanged: z.int() });

const note = z.object({ pointer: z.string().describe('The entry'), detail: z.string() });
export type ApplyNote = z.infer<typeof note>;

export const applyResults = resourceType(
  'results',
  applyCounts.extend({ notes: z.array(note).optional() }),
);

class RolledBack extends Error {}

/**
 * Runs `work` in the transaction that `open` starts. A dry run is rolled back at its end, so it has
 * passed every check that the real one would.
 */
export async function applyOrRehearse<Tx, Result>(
  dryRun: boolean,
  open: (inside: (tx: Tx) => Promise<void>) => Promise<unknown>,
  work: (tx: Tx) => Promise<Result>,
): Promise<Result> {
  let result!: Result;
  try {
    await open(async (tx) => {
      result = await work(tx);
      if (dryRun) throw new RolledBack();
    });
  } catch (error) {
    if (!(error instanceof RolledBack)) throw error;
  }
  return result;
}
