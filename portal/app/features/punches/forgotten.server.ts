import { after, DAY } from '@muster/service-kit/time';
import type { PortalContext } from '../../server/index.server.ts';
import type { Forgotten } from './forgotten.tsx';

/** The latest check-in of the last two weeks that has no check-out and no request about it. */
export async function findForgotten({
  attendance,
  clock,
}: PortalContext): Promise<Forgotten | undefined> {
  const { items } = await attendance.list('/attendances/me', {
    query: {
      'filter[state]': 'abandoned',
      'filter[from]': after(clock.now(), -14 * DAY)
        .toISOString()
        .slice(0, 10),
    },
  });
  for (const { id, date } of items) {
    const query = { 'filter[interval]': id, 'filter[status]': 'pending' } as const;
    if ((await attendance.list('/requests/me', { query })).items.length === 0) return { id, date };
  }
  return undefined;
}
