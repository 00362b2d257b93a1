import { setTimeout as sleep } from 'node:timers/promises';
import { english } from '@muster/i18n/english';
import type { Sql, Transactions } from '../database/index.ts';
import { BATCH, BEFORE_ALL, hashOfLink, readHead, storeMacs, writeHead } from './log.ts';
import type { ChainedLog, Link } from './log.ts';

/** Begins a log's chain, and vouches for the entries that it holds already. */
export async function startChain(tx: Sql, log: ChainedLog): Promise<void> {
  const nothing = { seq: 0n, hash: '' };
  await writeHead(tx, log, { start: nothing, end: nothing });
  for (let after: bigint | undefined = BEFORE_ALL; after !== undefined;) {
    const entries: { position: bigint }[] = await tx.query(
      `SELECT e.position, ${log.columns} FROM ${log.name} e WHERE e.position > $1
       ORDER BY e.position LIMIT ${BATCH}`,
      [after],
    );
    await tx.execute(
      storeMacs(log.name, 'unnest($1::bigint[], $2::text[]) given (position, mac)'),
      [entries.map(({ position }) => position), entries.map(log.macOf)],
    );
    after = entries[BATCH - 1]?.position;
  }
}

/** Gives the position to go on from, where more may be waiting. */
async function linkBatch(tx: Sql, log: ChainedLog, after: bigint): Promise<bigint | undefined> {
  const head = await readHead(tx, log, 'FOR UPDATE');
  // Going on from a forged head would sign the forgery.
  if (typeof head === 'string') {
    throw new Error(
      `The head of the chain of ${english(log.title)} was ${head}. Run \`muster verify\`.`,
    );
  }
  const waiting = await tx.query<Pick<Link, 'position' | 'mac'>>(
    `SELECT l.position, l.mac, ${log.columns}
     FROM (SELECT position, mac FROM log_links WHERE log = $1 AND seq IS NULL AND position > $2
           ORDER BY seq, position LIMIT ${BATCH}) l
     LEFT JOIN LATERAL (SELECT * FROM ${log.name} WHERE position = l.position OFFSET 0) e ON true
     ORDER BY l.position`,
    [log.name, after],
  );
  let { end } = head;
  const links = waiting
    .filter((entry) => log.macOf(entry) === entry.mac)
    .map(({ position, mac }) => {
      const seq = end.seq + 1n;
      end = { seq, hash: hashOfLink(log, end.hash, { seq, position, mac }) };
      return { position, ...end };
    });
  if (links.length > 0) {
    await tx.execute(
      `UPDATE log_links l SET (seq, hash) = (given.seq, given.hash)
       FROM unnest($2::bigint[], $3::bigint[], $4::text[]) given (position, seq, hash)
       WHERE l.log = $1 AND l.position = given.position AND l.position = ANY ($2::bigint[])`,
      [log.name, ...(['position', 'seq', 'hash'] as const).map((key) => links.map((l) => l[key]))],
    );
    await writeHead(tx, log, { ...head, end });
  }
  return waiting[BATCH - 1]?.position;
}

/** Gives each new entry its place in the chain. One that is not genuine gets none. */
export async function linkEntries(
  db: Sql & Transactions,
  log: ChainedLog,
  closing?: AbortSignal,
): Promise<void> {
  const [waits] = await db.query(
    'SELECT FROM log_links WHERE log = $1 AND seq IS NULL ORDER BY seq LIMIT 1',
    [log.name],
  );
  for (let after = waits ? BEFORE_ALL : undefined; after !== undefined && !closing?.aborted;) {
    const from: bigint = after;
    const began = performance.now();
    after = await db.transaction((tx) => linkBatch(tx, log, from));
    // After an import there are many batches, and requests need the same thread.
    if (after !== undefined) await sleep(2 * (performance.now() - began));
  }
}
