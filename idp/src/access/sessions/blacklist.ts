import type { Store } from '@muster/service-kit/store';
import { DAY } from '@muster/service-kit/time';

/**
 * Ended sessions, in Redis: their tokens are refused without a query. It only ever refuses. What it
 * has lost, the database refuses, and that puts the entry back; so it may also be out of reach.
 */
export interface Blacklist {
  has(sessionId: string): Promise<boolean>;
  add(sessionIds: string[]): Promise<void>;
}

export function createBlacklist(store: Store): Blacklist {
  const keyOf = (sessionId: string): string => `blacklist:${sessionId}`;
  return {
    has: async (sessionId) => !!(await store.get(keyOf(sessionId)).catch(() => undefined)),
    async add(sessionIds) {
      await Promise.allSettled(sessionIds.map((id) => store.set(keyOf(id), '1', DAY)));
    },
  };
}
