import { MINUTE } from '@muster/service-kit/time';
import type { Event } from '../../generated/prisma/client.ts';
import type { Tx } from '../../runtime.ts';
import { REVOCATIONS } from './payloads.ts';

/** Twice the life of an access token: after that, nothing that a revocation names is alive. */
export const REVOCATION_LIFE = 10 * MINUTE;
export const MOST_EVENTS = 1000;

/** Every committed event has a position. */
export type StoredEvent = Omit<Event, 'detail'> & { position: bigint; detail: object };

/** The cursors from which the feed can still be followed without a gap. */
export async function cursorRange(sql: Tx): Promise<{ oldest: bigint; newest: bigint }> {
  const [range] = await sql.query<{ oldest: bigint; newest: bigint }>(
    'SELECT coalesce(min(position) - 1, 0) AS oldest, coalesce(max(position), 0) AS newest FROM events',
  );
  return range ?? { oldest: 0n, newest: 0n };
}

// Raw SQL: models take several times as long, on the event loop of every replica that has a reader.
const selectPage = (condition: string): string => `SELECT id, position, at, type, detail FROM events
  WHERE position > $1 AND ${condition} ORDER BY position LIMIT ${MOST_EVENTS}`;

export function eventsAfter(sql: Tx, cursor: bigint): Promise<StoredEvent[]> {
  return sql.query(selectPage('true'), [cursor]);
}

/** In pages, because a large change can leave a hundred thousand. */
export async function* revocationsSince(sql: Tx, since: Date): AsyncGenerator<StoredEvent[]> {
  const text = selectPage('at >= $2 AND type = ANY ($3)');
  const [first] = await sql.query<{ before: bigint | null }>(
    'SELECT min(position - 1) AS before FROM events WHERE at >= $1 AND type = ANY ($2)',
    [since, REVOCATIONS],
  );
  for (let cursor = first?.before ?? undefined; cursor !== undefined;) {
    const page: StoredEvent[] = await sql.query(text, [cursor, since, REVOCATIONS]);
    yield page;
    cursor = page[MOST_EVENTS - 1]?.position;
  }
}

/** Cuts off the start of the feed. The newest event stays, because the next is numbered from it. */
export async function purgeEvents(sql: Tx, before: Date): Promise<void> {
  await sql.execute(
    `DELETE FROM events WHERE position < least(
       (SELECT min(position) FROM events WHERE at >= $1), (SELECT max(position) FROM events))`,
    [before],
  );
}
