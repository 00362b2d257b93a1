import type { Sql } from '../database/index.ts';
import { readHead, type ChainedLog } from './log.ts';

/** All that a log held at one moment, as JSON, for a seal to vouch for. */
export interface Extent {
  /** The chain's newest link. Null where its head was not intact. */
  end: { seq: string; hash: string } | null;
  /** Runs of the positions that had no place in the chain yet. */
  waiting: { from: string; to: string }[];
}

export async function readExtent(sql: Sql, log: ChainedLog): Promise<Extent> {
  // These first, so that an entry which is linked meanwhile is in both.
  const waiting = await sql.query<Extent['waiting'][number]>(
    `SELECT min(position)::text AS "from", max(position)::text AS "to" FROM (
       SELECT position, position::numeric - row_number() OVER (ORDER BY seq, position) AS run
       FROM log_links WHERE log = $1 AND seq IS NULL) numbered
     GROUP BY run ORDER BY run`,
    [log.name],
  );
  const head = await readHead(sql, log);
  const end = typeof head === 'string' ? null : { seq: String(head.end.seq), hash: head.end.hash };
  return { end, waiting };
}

/** Whether a log still holds all that it did, but for what retention has deleted. */
export async function holdsExtent(
  sql: Sql,
  log: ChainedLog,
  { end, waiting }: Extent,
): Promise<boolean> {
  const head = await readHead(sql, log);
  if (!end || typeof head === 'string') return false;
  const seq = BigInt(end.seq);
  if (seq < head.start.seq) return true;
  const [found] = await sql.query<{ hash: string | null; lacksSome: boolean }>(
    `SELECT (SELECT hash FROM log_links WHERE log = $1 AND seq = $2 LIMIT 1),
       EXISTS (SELECT FROM jsonb_to_recordset($3::jsonb) AS run ("from" bigint, "to" bigint)
         WHERE "to" - "from" + 1 > (
           SELECT count(*) FROM log_links WHERE log = $1 AND position BETWEEN "from" AND "to")
       ) AS "lacksSome"`,
    [log.name, seq, JSON.stringify(waiting)],
  );
  return !found?.lacksSome && end.hash === (seq === head.start.seq ? head.start.hash : found?.hash);
}
