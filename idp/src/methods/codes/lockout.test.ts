import { DAY, MINUTE } from '@muster/service-kit/time';
import { describe, expect, it } from 'vitest';
import { addFailure, lockedUntil } from './lockout.ts';

const NO_FAILURES = { count: 0, quietSince: null };

describe('the lock', () => {
  it('starts at the third failure, and doubles up to a day', () => {
    let [failures, now] = [NO_FAILURES, new Date(0)];
    const minutes = Array.from({ length: 13 }, () => {
      failures = addFailure(failures, now);
      const until = lockedUntil(failures, now) ?? now;
      const length = (until - now) / MINUTE;
      now = until;
      return length;
    });
    expect(minutes).toEqual([0, 0, 5, 10, 20, 40, 80, 160, 320, 640, 1280, 1440, 1440]);
    expect(addFailure(failures, new Date(+now + DAY - 1)).count).toBe(14);
    expect(addFailure(failures, new Date(+now + DAY)).count).toBe(1);
  });
});
