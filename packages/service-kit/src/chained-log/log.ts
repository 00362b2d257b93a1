import type { Message } from '@muster/i18n';
import stringify from 'safe-stable-stringify';
import { keyedHash } from '../crypto/index.ts';
import type { Sql } from '../database/index.ts';

/** An append-only table whose rows have a `position` and a time, `at`. */
export interface LogTable<Entry> {
  name: 'audit_log' | 'row_history';
  /** How a finding names it, such as "the attendance audit log". */
  title: Message;
  /** Selects an `Entry` from the table, whose alias is `e`. */
  columns: string;
  /** What an entry's MAC covers. Stored MACs depend on it. */
  contentOf(entry: Entry): unknown[];
}

/**
 * A log in which no entry can be changed, removed or inserted unnoticed. An entry is stored with
 * its MAC, in `log_links`, and gets its place in the chain a moment later. So writers share no lock.
 */
export interface ChainedLog<Entry = unknown> extends LogTable<Entry> {
  macOf(entry: Entry): string;
  /** A keyed hash of JSON, whatever the order of its keys. */
  sign(content: unknown[]): string;
}

export function createChainedLog<Entry>(key: Buffer, table: LogTable<Entry>): ChainedLog<Entry> {
  const sign = (content: unknown[]): string => keyedHash(key, stringify([table.name, ...content]));
  return { ...table, sign, macOf: (entry) => sign(['entry/1', ...table.contentOf(entry)]) };
}

/** A place in a chain: 0 and an empty hash before the first entry. */
export interface Point {
  seq: bigint;
  hash: string;
}

/** `start` is the last link that retention deleted, and `end` the newest. */
export interface Head {
  start: Point;
  end: Point;
}

export interface Link extends Point {
  position: bigint;
  mac: string;
}

/** Stored chains depend on this list. */
export const hashOfLink = (log: ChainedLog, previous: string, link: Omit<Link, 'hash'>): string =>
  log.sign(['link/1', previous, String(link.seq), String(link.position), link.mac]);

const signHead = (log: ChainedLog, { start, end }: Head): string =>
  log.sign(['head/1', String(start.seq), start.hash, String(end.seq), end.hash]);

/** Gives what became of a head that is not as it was written. */
export async function readHead(
  sql: Sql,
  log: ChainedLog,
  lock: '' | 'FOR UPDATE' = '',
): Promise<Head | 'changed' | 'removed'> {
  const [row] = await sql.query<Point & { startSeq: bigint; startHash: string; signature: string }>(
    `SELECT start_seq AS "startSeq", start_hash AS "startHash", seq, hash, signature
     FROM log_heads WHERE log = $1 ${lock}`,
    [log.name],
  );
  if (!row) return 'removed';
  const { startSeq, startHash, seq, hash, signature } = row;
  const head = { start: { seq: startSeq, hash: startHash }, end: { seq, hash } };
  return signHead(log, head) === signature ? head : 'changed';
}

export async function writeHead(tx: Sql, log: ChainedLog, head: Head): Promise<void> {
  const { start, end } = head;
  await tx.execute(
    `INSERT INTO log_heads (log, start_seq, start_hash, seq, hash, signature)
     VALUES ($1, $2, $3, $4, $5, $6)
     ON CONFLICT (log) DO UPDATE SET (start_seq, start_hash, seq, hash, signature) =
       (excluded.start_seq, excluded.start_hash, excluded.seq, excluded.hash, excluded.signature)`,
    [log.name, start.seq, start.hash, end.seq, end.hash, signHead(log, head)],
  );
}

/** A statement that stores the `position` and `mac` of each row of `source`. */
export const storeMacs = (name: ChainedLog['name'], source: string): string =>
  `INSERT INTO log_links (log, position, mac) SELECT '${name}', position, mac FROM ${source}`;

export const BATCH = 1000;

/** The lowest `bigint`: a tampered row may have any position. */
export const BEFORE_ALL = -(2n ** 63n);
