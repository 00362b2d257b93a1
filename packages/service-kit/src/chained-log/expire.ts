import type { Sql, Transactions } from '../database/index.ts';
import { linkEntries } from './link.ts';
import { BATCH, hashOfLink, readHead, writeHead } from './log.ts';
import type { ChainedLog, Link } from './log.ts';

/** False where nothing more can go. */
async function expireBatch(tx: Sql, log: ChainedLog, before: Date): Promise<boolean> {
  const head = await readHead(tx, log, 'FOR UPDATE');
  if (typeof head === 'string') return false;
  const oldest = await tx.query<Link & { isOld: boolean | null }>(
    `SELECT l.seq, l.hash, l.position, l.mac, e.at < $3 AS "isOld", ${log.columns}
     FROM (SELECT * FROM log_links WHERE log = $1 AND seq > $2 ORDER BY seq LIMIT ${BATCH}) l
     LEFT JOIN LATERAL (SELECT * FROM ${log.name} WHERE position = l.position OFFSET 0) e ON true
     ORDER BY l.seq`,
    [log.name, head.start.seq, before],
  );
  let { start } = head;
  const positions: bigint[] = [];
  for (const link of oldest) {
    const isIntact =
      log.macOf(link) === link.mac && hashOfLink(log, start.hash, link) === link.hash;
    if (!link.isOld || !isIntact) break;
    positions.push(link.position);
    start = link;
  }
  if (positions.length === 0) return false;
  await tx.execute(
    `WITH entries AS (DELETE FROM ${log.name} WHERE position = ANY ($2::bigint[]))
     DELETE FROM log_links WHERE log = $1 AND position = ANY ($2::bigint[])`,
    [log.name, positions],
  );
  await writeHead(tx, log, { ...head, start });
  return positions.length === BATCH;
}

/**
 * Deletes the start of a chain, up to the first entry that is not old or not intact: a forged date
 * must not lead to a signed deletion.
 */
export async function expireEntries(
  db: Sql & Transactions,
  log: ChainedLog,
  before: Date,
  closing: AbortSignal,
): Promise<void> {
  await linkEntries(db, log, closing);
  while (!closing.aborted && (await db.transaction((tx) => expireBatch(tx, log, before))));
}
