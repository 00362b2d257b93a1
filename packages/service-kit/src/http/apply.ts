// What both services' `POST /operator/apply` have in common.
import { z } from 'zod';
import { resourceType } from './resources.ts';
import type { ApiRequest } from './route.ts';

const applyCounts = z.object({ created: z.int(), updated: z.int(), unchanged: z.int() });

const note = z.object({ pointer: z.string().describe('The entry'), detail: z.string() });
export type ApplyNote = z.infer<typeof note>;

export const applyResults = resourceType(
  'results',
  applyCounts.extend({ notes: z.array(note).optional() }),
);

const SMALL_BODY_BYTES = 50_000;

/** A larger file, or one that does not state its length, is bulk work. */
export const hasSmallBody = (request: ApiRequest): boolean =>
  Number(request.header('content-length')) < SMALL_BODY_BYTES;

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
