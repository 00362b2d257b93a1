import { MINUTE } from '@muster/service-kit/time';
import type { Plan } from '../schedules/plan.ts';
import { addDays, dayNumber, weekdayOf } from '../sites/dates.ts';
import type { SiteRules } from '../sites/rules.ts';
import type { Site } from '../sites/site.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { isBreakShort, workOf } from './breaks.ts';
import { addLeave, type Day } from './day.ts';
import { flagsOf } from './flags.ts';
import type { ShiftInterval } from './group-shifts.ts';
import { addWork, byCalendarDate } from './premiums.ts';
import type { LeaveDay } from './records.ts';
import { separateShifts } from './separate-shifts.ts';
import { lengthOf, minuteOf, slice, type Span } from './spans.ts';

/** What happened, and what was expected, in the work that starts on one date. */
export interface Shift {
  date: string;
  site: Site;
  plan: Plan | null;
  intervals: ShiftInterval[];
  leave: LeaveDay[];
  restingSince: number | null;
  arithmetic: number;
}

/** How the work that starts on one date was counted. */
export interface Allocation {
  date: string;
  site: Site;
  /** The intervals of each shift. */
  shifts: ShiftInterval[][];
  /** What is left after rounding and all breaks. */
  work: Span[];
  /** Infinity where there is no daily overtime. */
  overtimeAfter: number;
  overtime: Span[];
}

/** Leave is worth the time that would have been worked, so nothing on a day off. */
function leaveTaken({ date, site, plan, leave }: Shift): {
  share: number;
  parts: (LeaveDay & { minutes: number })[];
} {
  const isWorkday = weekdayOf(dayNumber(date)) < 5 && !site.holidays.has(date);
  const whole = plan?.targetMinutes ?? (isWorkday ? site.rulesOn(date).standardDayMinutes : 0);
  let share = 0;
  const parts = (whole === 0 ? [] : leave).map((day) => {
    const before = Math.round(whole * share);
    share = Math.min(1, share + (day.half ? 0.5 : 1));
    return { ...day, minutes: Math.round(whole * share) - before };
  });
  return { share, parts };
}

function overtimeAfter(rules: SiteRules, plan: Plan | null, leaveMinutes: number): number {
  if (typeof rules.dailyOvertime === 'number') return rules.dailyOvertime;
  return rules.dailyOvertime === 'schedule' && plan ? plan.targetMinutes - leaveMinutes : Infinity;
}

/** Adds a shift to its own timesheet line, or to the lines of its calendar dates where the site splits. */
export function allocateShift(
  shift: Shift,
  now: number,
  lineOn: (date: string) => Day,
): Allocation | undefined {
  const { date, site, plan, intervals, restingSince } = shift;
  const rules = site.rulesOn(date);
  const splits = rules.shiftCounts === 'split-at-midnight';
  const own = lineOn(date);
  if (intervals.length === 0 && !plan?.targetMinutes && !plan?.shift && shift.leave.length === 0)
    return undefined;
  const lineFor = (calendarDate: string): Day => (splits ? lineOn(calendarDate) : own);
  const midnight = minuteOf(site.instantAt(addDays(date, 1)));
  const over =
    minuteOf(now) >= (plan?.shift?.end ?? midnight) &&
    intervals.every((interval) => interval.outAt !== null || interval.abandoned);
  const balances = over && plan !== null;

  const shifts =
    shift.arithmetic < ARITHMETIC.separateShifts ? [intervals] : separateShifts(intervals, plan);
  const workByShift = shifts.map((each) => workOf(each, rules));
  const work = ([] as Span[]).concat(...workByShift);
  const deducted = intervals.reduce((sum, each) => sum + lengthOf(each.work), -lengthOf(work));
  own.breakMinutes += intervals.reduce((sum, interval) => sum + interval.breakMinutes, deducted);
  for (const [calendarDate, span] of byCalendarDate(site, work)) {
    const line = lineFor(calendarDate);
    addWork(line, site, calendarDate, span);
    if (balances) line.balanceMinutes += span[1] - span[0];
  }

  const leave = leaveTaken(shift);
  const leaveMinutes = leave.parts.reduce((sum, part) => sum + part.minutes, 0);
  const limit = overtimeAfter(rules, plan, leaveMinutes);
  const overtime = slice(work, limit);
  for (const [calendarDate, [start, end]] of byCalendarDate(site, overtime)) {
    lineFor(calendarDate).overtimeMinutes += end - start;
  }

  // Where hours split at midnight, so do the target and the leave that they are set against.
  const planned = splits ? plan?.shift : null;
  const spill = planned ? Math.max(0, planned.end - midnight) / (planned.end - planned.start) : 0;
  const shares = (minutes: number): [Day, number][] => {
    const later = Math.round(minutes * spill);
    return later === 0
      ? [[own, minutes]]
      : [
          [own, minutes - later],
          [lineOn(addDays(date, 1)), later],
        ];
  };
  for (const [line, minutes] of shares(plan?.targetMinutes ?? 0)) {
    line.targetMinutes += minutes;
    if (balances) line.balanceMinutes -= minutes;
  }
  for (const part of leave.parts) {
    for (const [line, minutes] of shares(part.minutes)) {
      line.leaveMinutes += minutes;
      addLeave(line, part.type, minutes);
      if (balances && part.credited) line.balanceMinutes += minutes;
    }
  }

  const { flags, lateMinutes } = flagsOf({
    intervals,
    shifts,
    plan,
    rules,
    leaveShare: leave.share,
    over,
    restingSince,
    breakShort: workByShift.some((each) => isBreakShort(each, rules)),
    breakDeducted: deducted > 0,
  });
  own.flags = flags;
  own.lateMinutes = lateMinutes;
  own.intervals = intervals.map(({ id, inAt, outAt, source }) => ({ id, inAt, outAt, source }));
  if (plan?.shift) {
    own.shift = { start: plan.shift.start * MINUTE, end: plan.shift.end * MINUTE };
  }
  return { date, site, shifts, work, overtimeAfter: limit, overtime };
}
