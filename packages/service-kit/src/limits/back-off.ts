import { msg } from '@muster/i18n/macro';
import { tooManyRequests } from '../http/errors.ts';
import { after, SECOND } from '../time/index.ts';

/** Exponential back-off after failures. */
export interface BackOffRule {
  /** Failures that cost nothing. Each further one doubles the wait, from one second. */
  free: number;
  longestWaitMs: number;
  /** One failure is forgotten each time this passes. */
  forgetOneMs: number;
}

export interface Failures {
  count: number;
  /** Of the last one. */
  at: Date;
}

function waitAfter({ free, longestWaitMs }: BackOffRule, { count }: Failures): number {
  return count <= free ? 0 : Math.min(SECOND * 2 ** Math.ceil(count - free - 1), longestWaitMs);
}

/** @throws ApiError 429. */
export function refuseWhileWaiting(
  rule: BackOffRule,
  failures: Failures | undefined,
  now: Date,
): void {
  const wait = failures ? waitAfter(rule, failures) : 0;
  if (!failures || wait === 0) return;
  const left = +failures.at + wait - +now;
  if (left > 0) throw tooManyRequests('slow_down', msg`Too many failed attempts.`, left);
}

export function addFailure(rule: BackOffRule, earlier: Failures | undefined, at: Date): Failures {
  const highest = rule.free + 1 + Math.ceil(Math.log2(rule.longestWaitMs / SECOND));
  const forgotten = earlier ? Math.max(0, +at - +earlier.at) / rule.forgetOneMs : 0;
  const kept = Math.max(0, (earlier?.count ?? 0) - forgotten);
  return { count: Math.min(kept + 1, highest), at };
}

/** From then on, these failures count for nothing. */
export function forgottenAt(rule: BackOffRule, failures: Failures): Date {
  return after(failures.at, Math.max(waitAfter(rule, failures), failures.count * rule.forgetOneMs));
}
