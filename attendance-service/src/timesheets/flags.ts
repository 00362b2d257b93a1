import { DAY } from '@muster/service-kit/time';
import { Temporal } from 'temporal-polyfill';
import type { Plan } from '../schedules/plan.ts';
import { addDays, dayNumber } from '../sites/dates.ts';
import type { SiteRules } from '../sites/rules.ts';
import { type Flag, FLAGS } from './day.ts';
import type { ShiftInterval } from './group-shifts.ts';
import { scheduledAmong } from './separate-shifts.ts';
import { minuteOf } from './spans.ts';

function crossesClockChange({ at, inAt, outAt }: ShiftInterval): boolean {
  if (outAt === null) return false;
  const first = at.dateAt(inAt);
  const after = addDays(at.dateAt(outAt), 1);
  const days = dayNumber(after) - dayNumber(first);
  if (at.instantAt(after) - at.instantAt(first) === days * DAY) return false;
  const offset = (instant: number): string =>
    Temporal.Instant.fromEpochMilliseconds(instant).toZonedDateTimeISO(at.rulesOn(first).timeZone)
      .offset;
  return offset(inAt) !== offset(outAt);
}

export interface Observed {
  intervals: ShiftInterval[];
  /** The same, shift by shift. */
  shifts: ShiftInterval[][];
  plan: Plan | null;
  rules: SiteRules;
  /** 0, 0.5 or 1. */
  leaveShare: number;
  /** No more work is to be expected for this shift. */
  over: boolean;
  /** The last check-out of the shift before, in milliseconds since the epoch. */
  restingSince: number | null;
  breakShort: boolean;
  breakDeducted: boolean;
}

function shortestRest({ shifts, restingSince }: Observed): number {
  let shortest = Infinity;
  let since = restingSince;
  for (const shift of shifts) {
    const [first] = shift;
    if (first && since) shortest = Math.min(shortest, minuteOf(first.inAt) - minuteOf(since));
    since = shift.at(-1)?.outAt ?? null;
  }
  return shortest;
}

export function flagsOf(observed: Observed): { flags: Flag[]; lateMinutes: number } {
  const { intervals, plan, rules, leaveShare, over } = observed;
  const scheduled = scheduledAmong(observed.shifts, plan);
  const first = scheduled[0];
  const lastOut = scheduled.at(-1)?.outAt ?? null;
  // Half a day of leave moves the start or the end, so neither is judged.
  const shift = leaveShare === 0 ? plan?.shift : null;
  const lateBy = shift && first ? minuteOf(first.inAt) - shift.start : 0;
  const earlyBy = shift && lastOut !== null ? shift.end - minuteOf(lastOut) : 0;

  const raised: Record<Flag, boolean> = {
    'missing-check-out': intervals.some((interval) => interval.abandoned),
    absent: over && !first && leaveShare < 1 && (plan?.targetMinutes ?? 0) > 0,
    late: lateBy > rules.graceMinutes,
    'left-early': over && earlyBy > rules.graceMinutes,
    'short-break': observed.breakShort,
    'short-rest': rules.restMinutes !== null && shortestRest(observed) < rules.restMinutes,
    'worked-on-leave': leaveShare === 1 && first !== undefined,
    open: intervals.some((interval) => interval.outAt === null && !interval.abandoned),
    'clock-change': intervals.some(crossesClockChange),
    'automatic-break': observed.breakDeducted,
    adjustment: false,
  };
  return { flags: FLAGS.filter((flag) => raised[flag]), lateMinutes: raised.late ? lateBy : 0 };
}
