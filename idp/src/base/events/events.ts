import { MINUTE } from '@muster/service-kit/time';
import type { Prisma } from '../../generated/prisma/client.ts';
import type { Tx } from '../../runtime.ts';
import { REVOCATIONS } from './payloads.ts';

/** Twice the life of an access token: after that, nothing that a revocation names is alive. */
export const REVOCATION_LIFE = 10 * MINUTE;
export const MOST_EVENTS = 1000;

export interface StoredEvent {
  position: bigint;
  type: string;
  at: Date;
  detail: object;
}

/** The cursors from which the feed can still be followed without a gap. */
export async function cursorRange(sql: Tx): Promise<{ oldest: bigint; newest: bigint }> {
  const [range] = await sql.query<{ oldest: bigint; newest: bigint }>(
    'SELECT coalesce(min(position) - 1, 0) AS oldest, coalesce(max(position), 0) AS newest FROM events',
  );
  return range ?? { oldest: 0n, newest: 0n };
}

async function readEvents(
  sql: Tx,
  where: Prisma.EventWhereInput,
  take?: number,
): Promise<StoredEvent[]> {
  // Every committed event has a position.
  return (await sql.prisma.event.findMany({
    where,
    take,
    orderBy: { position: 'asc' },
  })) as StoredEvent[];
}

export function eventsAfter(sql: Tx, cursor: bigint): Promise<StoredEvent[]> {
  return readEvents(sql, { position: { gt: cursor } }, MOST_EVENTS);
}

export function revocationsSince(sql: Tx, since: Date): Promise<StoredEvent[]> {
  return readEvents(sql, { at: { gte: since }, type: { in: REVOCATIONS } });
}

/** Cuts off the start of the feed. The newest event stays, because the next is numbered from it. */
export async function purgeEvents(sql: Tx, before: Date): Promise<void> {
  await sql.execute(
    `DELETE FROM events WHERE position < least(
       (SELECT min(position) FROM events WHERE at >= $1), (SELECT max(position) FROM events))`,
    [before],
  );
}
