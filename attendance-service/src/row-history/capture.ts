import { isDeepStrictEqual } from 'node:util';
import type { Database, Sql } from '@muster/service-kit/database';
import { pipelined } from '@muster/service-kit/database';
import type { Clock } from '@muster/service-kit/time';
import { keyOf, type Row, type RowChange, type RowHistory } from './history.ts';
import { findTable } from './tables.ts';

const BATCH = 500;

interface Captured {
  position: bigint;
  table: string;
  before: Row | null;
  after: Row | null;
}

// `xmin` cannot be forged, so nobody can leave a row here for a coming transaction to sign.
const READ_OWN = `
  SELECT position, table_name AS "table", before, after FROM captured_changes
  WHERE transaction = txid_current_if_assigned() AND position > $1
    AND xmin = pg_current_xact_id_if_assigned()::xid
  ORDER BY transaction, position LIMIT ${BATCH}`;

/** A row that gets another key is one row deleted and another inserted. */
function changesIn({ table: name, before, after }: Captured): RowChange[] {
  const table = findTable(name);
  if (!table) throw new Error(`${name} captures its changes, but is not a tracked table.`);
  const [from, to] = [before, after].map((row) => row && keyOf(table, row));
  if (from && isDeepStrictEqual(from, to)) return [{ table, key: from, before, after }];
  return [
    ...(from ? [{ table, key: from, before, after: null }] : []),
    ...(to ? [{ table, key: to, before: null, after }] : []),
  ];
}

async function recordCaptured(tx: Sql, history: RowHistory, clock: Clock): Promise<void> {
  let captured = await tx.query<Captured>(READ_OWN, [0]);
  if (captured.length === 0) return;
  while (captured.length > 0) {
    await history.append(tx, clock.now(), captured.flatMap(changesIn));
    const last = captured[BATCH - 1];
    captured = last ? await tx.query<Captured>(READ_OWN, [last.position]) : [];
  }
  await tx.execute('DELETE FROM captured_changes WHERE transaction = txid_current()');
}

/**
 * Makes each transaction end by signing what it changed in the tracked tables. A trigger refuses
 * the service's writes to them outside a transaction.
 */
export function withRowHistory<Prisma>(
  db: Database<Prisma>,
  history: RowHistory,
  clock: Clock,
): Database<Prisma> {
  return {
    ...db,
    transaction: (work) =>
      db.transaction(async (tx) => {
        const [, result] = await pipelined([
          tx.execute("SET LOCAL muster.capture = 'on'"),
          work(tx),
        ]);
        await recordCaptured(tx, history, clock);
        return result;
      }),
  };
}
