import type { Tx } from '../runtime.ts';
import { ENTRY_COLUMNS, keyOf } from '../row-history/history.ts';
import type { HistoryEntry, Row, RowHistory } from '../row-history/history.ts';
import { countRows, readRowsOf } from '../row-history/rows.ts';
import { findTable, TRACKED_TABLES, type Owner, type TrackedTable } from '../row-history/tables.ts';
import type { RowProblem } from './finding.ts';

/** A row of a tracked table that is not as its history says. */
export interface RowFault {
  table: TrackedTable;
  /** Null where the row has been deleted since. */
  key: unknown[] | null;
  problem: RowProblem;
  at?: Date | undefined;
  /** Muster changed the row at `at`, and found it other than it had left it. */
  isOverwritten?: true;
}

export interface StoredEntry extends HistoryEntry {
  key: unknown[] | null;
}

export const SELECT_ENTRIES = `SELECT e.position, e.key, ${ENTRY_COLUMNS} FROM row_history e`;

/** The rows that are not what their latest entry says. */
export async function checkRows(
  tx: Tx,
  history: RowHistory,
  table: TrackedTable,
  rows: Row[],
): Promise<RowFault[]> {
  if (rows.length === 0) return [];
  const keys = rows.map((row) => keyOf(table, row));
  const latest = await tx.query<{ at: Date; after: string | null }>(
    `SELECT e.at, e.after FROM unnest($1::text[]) WITH ORDINALITY given (hash, place)
     LEFT JOIN LATERAL (SELECT at, after FROM row_history WHERE row_hash = given.hash
                        ORDER BY row_hash DESC, position DESC LIMIT 1) e ON true
     ORDER BY given.place`,
    [keys.map((key) => history.hashOfKey(table, key))],
  );
  return rows.flatMap((row, index): RowFault[] => {
    const { at, after } = latest[index] ?? {};
    if (after === history.digestOf(row)) return [];
    return [{ table, key: keyOf(table, row), problem: after ? 'changed' : 'inserted', at }];
  });
}

/** The rows that should be there, and are not. Entries come by row, and then in order. */
export async function findRemoved(
  tx: Tx,
  history: RowHistory,
  entries: StoredEntry[],
): Promise<RowFault[]> {
  const standing = entries.filter(
    ({ rowHash, after }, index) => after !== null && entries[index + 1]?.rowHash !== rowHash,
  );
  const faults: RowFault[] = [];
  for (const table of TRACKED_TABLES) {
    const known: { key: unknown[]; at: Date }[] = [];
    for (const { key, rowHash, at } of standing.filter((entry) => entry.table === table.name)) {
      if (key && history.hashOfKey(table, key) === rowHash) known.push({ key, at });
      else faults.push({ table, key: null, problem: 'changed', at });
    }
    if (known.length === 0) continue;
    const counts = await countRows(
      tx,
      table,
      known.map(({ key }) => key),
    );
    known.forEach((row, index) => {
      const count = counts[index];
      if (count !== 1) faults.push({ table, ...row, problem: count ? 'inserted' : 'removed' });
    });
  }
  return faults;
}

/** The entries that did not find their row as the entry before had left it. */
export function findOverwritten(entries: StoredEntry[]): RowFault[] {
  return entries.flatMap(({ table: name, rowHash, key, before, at }, index): RowFault[] => {
    const previous = entries[index - 1];
    const left = previous?.rowHash === rowHash ? previous.after : null;
    const table = findTable(name);
    if (!table || before === left) return [];
    const problem = left === null ? 'inserted' : before === null ? 'removed' : 'changed';
    return [{ table, key, problem, at, isOverwritten: true }];
  });
}

/** Compares the rows of some people, sites or schedules with their history, as they are now. */
export async function checkRowsOf(
  tx: Tx,
  history: RowHistory,
  owner: Owner,
  ids: string[],
): Promise<RowFault[]> {
  const tables = TRACKED_TABLES.filter((table) => table.owner === owner);
  const faults: RowFault[] = [];
  for (const table of tables) {
    faults.push(...(await checkRows(tx, history, table, await readRowsOf(tx, table, ids))));
  }
  const entries = await tx.query<StoredEntry>(
    `${SELECT_ENTRIES} WHERE e.key ->> 0 = ANY ($1) AND e.table_name = ANY ($2)
     ORDER BY e.row_hash, e.position`,
    [ids, tables.map(({ name }) => name)],
  );
  return [...faults, ...(await findRemoved(tx, history, entries))];
}
