import { msg } from '@muster/i18n/macro';
import type { PunchKind } from '../facts/fact.ts';
import { isOnBreak, stateAt, type Interval } from '../facts/interval.ts';

export const MAX_BREAKS = 50;

export const REFUSALS = {
  already_checked_in: msg`Already checked in. Check out first.`,
  not_checked_in: msg`Not checked in. If a check-in or check-out was forgotten, ask for a correction.`,
  already_on_break: msg`A break is already running. End it first.`,
  not_on_break: msg`No break is running.`,
  too_many_breaks: msg`An interval holds at most ${{ most: MAX_BREAKS }} breaks. Check out and in again.`,
};

/** Why a punch cannot follow the person's latest interval, if it cannot. */
export function refusalOf(
  kind: PunchKind,
  latest: Interval | undefined,
  at: Date,
): keyof typeof REFUSALS | undefined {
  const open = latest && stateAt(latest, at) === 'open' ? latest : undefined;
  if (kind === 'in') return open ? 'already_checked_in' : undefined;
  if (!open) return 'not_checked_in';
  if (kind === 'break_end' && !isOnBreak(open)) return 'not_on_break';
  if (kind === 'break_start' && isOnBreak(open)) return 'already_on_break';
  if (kind === 'break_start' && open.breaks.length >= MAX_BREAKS) return 'too_many_breaks';
  return undefined;
}
