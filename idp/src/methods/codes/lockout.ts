import { tooManyRequests } from '@muster/service-kit/http';
import { after, DAY, MINUTE } from '@muster/service-kit/time';

const FREE_FAILURES = 2;
const FIRST_LOCK = 5 * MINUTE;

/** A run of wrong codes. From the third on, `quietSince` lies ahead: it is the end of the lock. */
export interface Failures {
  count: number;
  quietSince: Date | null;
}

export function lockedUntil({ count, quietSince }: Failures, now: Date): Date | undefined {
  return count > FREE_FAILURES && quietSince && quietSince > now ? quietSince : undefined;
}

/** @throws ApiError 429. */
export function refuseWhileLocked(failures: Failures, now: Date): void {
  const until = lockedUntil(failures, now);
  if (until) throw tooManyRequests('codes_locked', 'Too many wrong codes.', +until - +now);
}

/** The third in a row locks for 5 minutes, and each further one doubles that, up to a day. */
export function addFailure({ count: earlier, quietSince }: Failures, now: Date): Failures {
  const forgotten = quietSince === null || now >= after(quietSince, DAY);
  const count = forgotten ? 1 : earlier + 1;
  if (count <= FREE_FAILURES) return { count, quietSince: now };
  const lockMs = Math.min(FIRST_LOCK * 2 ** (count - FREE_FAILURES - 1), DAY);
  return { count, quietSince: after(now, lockMs) };
}
