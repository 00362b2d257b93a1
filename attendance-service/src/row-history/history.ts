import { msg } from '@muster/i18n/macro';
import { createChainedLog, storeMacs, type ChainedLog } from '@muster/service-kit/chained-log';
import type { Sql } from '@muster/service-kit/database';
import type { TrackedTable } from './tables.ts';

/** A row as `to_jsonb` gives it. */
export type Row = Record<string, unknown>;

/** One change of one row. It holds digests alone, so that what is erased stays erased. */
export interface HistoryEntry {
  position: bigint;
  at: Date;
  table: string;
  /** Stands for the table and the key. */
  rowHash: string;
  /** Null where there was no such row before, or is none afterwards. */
  before: string | null;
  after: string | null;
}

export interface RowChange {
  table: TrackedTable;
  key: unknown[];
  before: Row | null;
  after: Row | null;
}

/** The chained log of every change to the tracked tables. */
export interface RowHistory {
  chain: ChainedLog;
  hashOfKey(table: TrackedTable, key: unknown): string;
  digestOf(row: Row): string;
  append(tx: Sql, at: Date, changes: RowChange[]): Promise<void>;
}

export const ENTRY_COLUMNS =
  'e.at, e.table_name AS "table", e.row_hash AS "rowHash", e.before, e.after';

export const keyOf = (table: TrackedTable, row: Row): unknown[] =>
  table.key.map((column) => row[column]);

const DRAW_POSITIONS = `
  SELECT nextval('row_history_position_seq') AS position FROM generate_series(1, $1::int) ORDER BY 1`;

const APPEND = `
  WITH given AS (
    SELECT * FROM jsonb_to_recordset($1::jsonb) AS entry (position bigint, at timestamptz,
      "table" text, "rowHash" text, key jsonb, before text, after text, mac text)),
  added AS (
    INSERT INTO row_history (position, at, table_name, row_hash, key, before, after)
    SELECT position, at, "table", "rowHash", key, before, after FROM given)
  ${storeMacs('row_history', 'given')}`;

// A key can say that someone was late on a day, so it goes when its row does.
const FORGET_KEYS = `
  UPDATE row_history e SET key = NULL FROM unnest($1::text[], $2::bigint[]) gone (row_hash, position)
  WHERE e.row_hash = ANY ($1::text[]) AND e.row_hash = gone.row_hash AND e.position <= gone.position
    AND e.key IS NOT NULL`;

export function createRowHistory(secret: Buffer): RowHistory {
  const chain = createChainedLog<HistoryEntry>(secret, {
    name: 'row_history',
    title: msg`the row history`,
    columns: ENTRY_COLUMNS,
    contentOf: (e) => [String(e.position), Number(e.at), e.table, e.rowHash, e.before, e.after],
  });
  const hashOfKey: RowHistory['hashOfKey'] = ({ name }, key) => chain.sign(['key/1', name, key]);
  // Without its nulls, so that adding a nullable column changes no digest.
  const digestOf = (row: Row): string =>
    chain.sign(['row/1', Object.fromEntries(Object.entries(row).filter(([, v]) => v !== null))]);

  async function append(tx: Sql, at: Date, changes: RowChange[]): Promise<void> {
    const drawn = await tx.query<{ position: bigint }>(DRAW_POSITIONS, [changes.length]);
    const entries = changes.map(({ table, key, before, after }, index) => {
      const entry: HistoryEntry = {
        position: drawn[index]?.position ?? 0n,
        at,
        table: table.name,
        rowHash: hashOfKey(table, key),
        before: before && digestOf(before),
        after: after && digestOf(after),
      };
      return { key, mac: chain.macOf(entry), ...entry, position: String(entry.position) };
    });
    await tx.execute(APPEND, [JSON.stringify(entries)]);
    const gone = entries.filter(({ after }) => after === null);
    if (gone.length === 0) return;
    await tx.execute(FORGET_KEYS, [gone.map((e) => e.rowHash), gone.map((e) => e.position)]);
  }

  return { chain, hashOfKey, digestOf, append };
}
