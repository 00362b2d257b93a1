import { msg } from '@muster/i18n/macro';
import { hashToken } from '../crypto/index.ts';
import { updateJson, type Store } from '../store/store.ts';
import { MINUTE, type Clock } from '../time/index.ts';
import { tooManyRequests } from './errors.ts';

interface Shared {
  store: Store;
  clock: Clock;
}

const MOST_CALLERS = 200_000;

/** A fixed-window rate limit for each caller. It counts in this process, so it costs no round trip. */
export function createCeiling(clock: Clock, perMinute: number): (caller: string) => void {
  const counts = new Map<string, number>();
  let resetAt = 0;
  return (caller) => {
    const now = clock.now().getTime();
    if (now >= resetAt || counts.size > MOST_CALLERS) {
      counts.clear();
      resetAt = now + MINUTE;
    }
    const count = (counts.get(caller) ?? 0) + 1;
    counts.set(caller, count);
    if (count > perMinute)
      throw tooManyRequests('rate_limited', msg`Too many requests.`, resetAt - now);
  };
}

/** Takes one from a key's allowance. Gives 0, or the milliseconds until there is more. */
export type Quota = (key: string) => Promise<number>;

/** So many in a period, across replicas. With `most: 1` it is a cool-down. */
export function createQuota(
  { store, clock }: Shared,
  { name, most, periodMs }: { name: string; most: number; periodMs: number },
): Quota {
  return async (key) => {
    const now = clock.now().getTime();
    const { used, resetAt } = await updateJson<{ used: number; resetAt: number }>(
      store,
      `quota:${name}:${hashToken(key)}`,
      periodMs,
      (state) =>
        state && state.resetAt > now
          ? { ...state, used: Math.min(state.used, most) + 1 }
          : { used: 1, resetAt: now + periodMs },
    );
    return used > most ? resetAt - now : 0;
  };
}
