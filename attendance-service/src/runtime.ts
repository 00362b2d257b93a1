import type { Queries } from '@muster/service-kit/database';
import { openRuntime, type Runtime, type Surroundings } from '@muster/service-kit/runtime';
import { PrismaClient } from './generated/prisma/client.ts';
import { withRowHistory } from './row-history/capture.ts';
import { createRowHistory, type RowHistory } from './row-history/history.ts';
import { startRowHistory } from './row-history/start.ts';

export interface AttendanceRuntime extends Runtime<PrismaClient> {
  rowHistory: RowHistory;
}
/** An open transaction, or the database itself. */
export type Tx = Queries<PrismaClient>;
export type Models = Tx['prisma'];

const LANGUAGES = `
  SELECT email AS key, locale FROM people WHERE email = ANY ($1::text[]) AND locale IS NOT NULL
  UNION ALL SELECT NULL, locale FROM directory_cursor`;

export async function openAttendanceRuntime(
  surroundings: Surroundings,
): Promise<AttendanceRuntime> {
  const runtime = await openRuntime(surroundings, {
    service: 'attendance',
    // The same from src/ and from dist/.
    migrations: new URL('../../prisma/attendance/migrations/', import.meta.url),
    createPrisma: (adapter) => new PrismaClient({ adapter }),
    startChains: startRowHistory,
    // Its mail about a person goes to others, such as their manager.
    readLanguages: (tx, _ids, addresses) => tx.query(LANGUAGES, [addresses]),
  });
  const rowHistory = createRowHistory(runtime.logKey);
  runtime.keepChained(rowHistory.chain);
  return { ...runtime, rowHistory, db: withRowHistory(runtime.db, rowHistory, runtime.clock) };
}
