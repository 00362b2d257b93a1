import type { Clock } from '../time/index.ts';
import { addFailure, refuseWhileWaiting, type BackOffRule, type Failures } from './back-off.ts';

const MOST_KEYS = 100_000;

export interface LocalSlowDown {
  /** @throws ApiError 429 while the key must wait. */
  check(key: string): void;
  /** `check`, and then counts a failure. */
  count(key: string): void;
  clear(key: string): void;
}

/** Back-off that counts in this process: it costs no round trip, and counting cannot fail. */
export function createLocalSlowDown(clock: Clock, rule: BackOffRule): LocalSlowDown {
  const byKey = new Map<string, Failures>();
  const check = (key: string): void => refuseWhileWaiting(rule, byKey.get(key), clock.now());
  return {
    check,
    count(key) {
      check(key);
      const failures = addFailure(rule, byKey.get(key), clock.now());
      // A map keeps the order of insertion, so its first key has been quiet the longest.
      byKey.delete(key);
      byKey.set(key, failures);
      if (byKey.size > MOST_KEYS) byKey.delete(byKey.keys().next().value ?? key);
    },
    clear: (key) => void byKey.delete(key),
  };
}
