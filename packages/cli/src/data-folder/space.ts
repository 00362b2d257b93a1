import { statfs } from 'node:fs/promises';
import { Failure } from '../failure.ts';

/** An embedded database extends its log by 16 MB at a time, and there are two. */
const LEAST_FREE_MB = 32;

/** Gives the megabytes that are free on a folder's disk. @throws Failure when they are too few. */
export async function requireSpace(folder: string): Promise<number> {
  const { bavail, bsize, files, ffree } = await statfs(folder);
  // Some file systems count no files at all.
  const free = files > 0 && ffree === 0 ? 0 : Math.floor((bavail * bsize) / 2 ** 20);
  if (free >= LEAST_FREE_MB) return free;
  throw new Failure(
    `The disk of ${folder} is full: ${free} MB are free, and Muster needs ${LEAST_FREE_MB}. Free some space, but delete nothing in that folder.`,
  );
}
