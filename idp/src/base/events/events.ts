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

const orderBy = { position: 'asc' } as const;

export function eventsAfter(sql: Tx, cursor: bigint): Promise<StoredEvent[]> {
  const where = { position: { gt: cursor } };
  return sql.prisma.event.findMany({ where, orderBy, take: MOST_EVENTS }) as Promise<StoredEvent[]>;
}

export function revocationsSince(sql: Tx, since: Date): Promise<StoredEvent[]> {
  const where = { at: { gte: since }, type: { in: REVOCATIONS } };
  return sql.prisma.event.findMany({ where, orderBy }) as Promise<StoredEvent[]>;
}

/** Cuts off the start of the feed. The newest event stays, because the next is numbered from it. */
export async function purgeEvents(sql: Tx, before: Date): Promise<void> {
  await sql.execute(
    `DELETE FROM events WHERE position < least(
       (SELECT min(position) FROM events WHERE at >= $1), (SELECT max(position) FROM events))`,
    [before],
  );
}
