import type pg from 'pg';
import { causeOf } from '../outage/index.ts';
import { SECOND } from '../time/index.ts';
import { requirePrimary } from './failover.ts';
import type { Connection } from './migrate.ts';

/** A full disk still reads, and still updates a row. This spills 70 kB to a temporary file. */
const SPILL = "SET LOCAL work_mem = '64kB'; SELECT count(*) FROM generate_series(1, 5000)";
const SPILL_PAUSE = 2 * SECOND;

/** @throws when the database's disk is full. */
export async function requireDiskSpace(db: Connection): Promise<void> {
  await db.query(SPILL).catch((error: unknown) => {
    // An admin may have ruled temporary files out.
    if (causeOf(error) === 'database_disk_full') throw error;
  });
}

/** Anyone may ask whether a service is ready, so the disk is not tried each time. */
export function createHealthCheck(pool: pg.Pool): () => Promise<void> {
  let disk = { at: -Infinity, checked: Promise.resolve() };
  return async () => {
    await requirePrimary(pool);
    const now = performance.now();
    if (now - disk.at >= SPILL_PAUSE) disk = { at: now, checked: requireDiskSpace(pool) };
    await disk.checked;
  };
}
