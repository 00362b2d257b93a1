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
      throw tooManyRequests('rate_limited', 'Too many requests.', resetAt - now);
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

export interface SlowDown {
  /** Says whether the key has failures to clear. @throws ApiError 429 while it must wait. */
  check(key: string): Promise<boolean>;
  fail(key: string): Promise<void>;
  /** Checks and counts in one step, so parallel guesses cannot slip past. Success must `clear`. */
  attempt(key: string): Promise<void>;
  clear(key: string): Promise<void>;
}

interface SlowDownRule {
  name: string;
  /** Failures that cost nothing. Each further one doubles the wait, from one second. */
  free: number;
  longestWaitMs: number;
  /** One failure is forgotten each time this passes. */
  forgetOneMs: number;
}

interface Failures {
  count: number;
  at: number;
}

/** Exponential back-off that counts failures only, so a busy office is never held up. */
export function createSlowDown({ store, clock }: Shared, rule: SlowDownRule): SlowDown {
  const highest = rule.free + 1 + Math.ceil(Math.log2(rule.longestWaitMs / 1000));
  const ttlMs = rule.longestWaitMs + highest * rule.forgetOneMs;
  const keyOf = (key: string): string => `slow:${rule.name}:${hashToken(key)}`;

  function refuseWhileWaiting(state: Failures | undefined): void {
    if (!state || state.count <= rule.free) return;
    const wait = Math.min(1000 * 2 ** Math.ceil(state.count - rule.free - 1), rule.longestWaitMs);
    const left = state.at + wait - clock.now().getTime();
    if (left > 0) throw tooManyRequests('slow_down', 'Too many failed attempts.', left);
  }

  function addFailure(state: Failures | undefined): Failures {
    const at = clock.now().getTime();
    const kept = state ? Math.max(0, state.count - (at - state.at) / rule.forgetOneMs) : 0;
    return { count: Math.min(kept + 1, highest), at };
  }

  return {
    async check(key) {
      const text = await store.get(keyOf(key));
      if (text) refuseWhileWaiting(JSON.parse(text) as Failures);
      return !!text;
    },
    fail: async (key) => void (await updateJson(store, keyOf(key), ttlMs, addFailure)),
    async attempt(key) {
      await updateJson<Failures>(store, keyOf(key), ttlMs, (state) => {
        refuseWhileWaiting(state);
        return addFailure(state);
      });
    },
    clear: (key) => store.delete(keyOf(key)),
  };
}
