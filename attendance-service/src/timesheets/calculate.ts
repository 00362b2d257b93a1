import { type Plan, planOn } from '../schedules/plan.ts';
import {
  addDays,
  type DateRange,
  datesIn,
  dayNumber,
  inForce,
  weekdayOf,
  WEEKDAYS,
} from '../sites/dates.ts';
import type { Site, SiteIndex } from '../sites/site.ts';
import { allocateShift, type Allocation } from './allocate-shift.ts';
import { arithmeticOn, CURRENT_ARITHMETIC } from './arithmetic.ts';
import { type Day, isZero, noFigures } from './day.ts';
import { groupShifts } from './group-shifts.ts';
import type { Records } from './records.ts';

/** The dates whose records can change the figures of a range: its first week, and shifts' edges. */
export const reachOf = ({ from, to }: DateRange): DateRange => ({
  from: addDays(from, -10),
  to: addDays(to, 2),
});

export const emptyDay = (site: Site, date: string): Day => ({
  date,
  site: site.key,
  timeZone: site.rulesOn(date).timeZone,
  ...noFigures(),
  flags: [],
  lateMinutes: 0,
  holiday: site.holidays.get(date) ?? null,
  shift: null,
  intervals: [],
  adjusts: null,
});

/** Each week stands alone, and a minute of daily overtime does not count towards it again. */
function addWeeklyOvertime(days: Day[], siteIndex: SiteIndex): void {
  let week: number | undefined;
  let regular = 0;
  for (const day of days) {
    const { weekStart, weeklyOvertimeMinutes } = siteIndex.of(day.site).rulesOn(day.date);
    const number = dayNumber(day.date);
    const start = number - ((weekdayOf(number) - WEEKDAYS.indexOf(weekStart) + 7) % 7);
    if (start !== week) [week, regular] = [start, 0];
    const minutes = day.workedMinutes - day.overtimeMinutes;
    regular += minutes;
    const excess = regular - (weeklyOvertimeMinutes ?? Infinity);
    day.overtimeMinutes += Math.max(0, Math.min(minutes, excess));
  }
}

export interface Calculation {
  days: Day[];
  /** Also of the dates around the range. */
  allocations: Allocation[];
}

/**
 * One person's timesheet, with the steps that led to it. To recalculate a locked month, give its
 * version as `newestArithmetic`: the days around it were counted by no newer one at the time.
 */
export function calculateInSteps(
  records: Records,
  siteIndex: SiteIndex,
  range: DateRange,
  now: number,
  newestArithmetic = CURRENT_ARITHMETIC,
): Calculation {
  const placed = (date: string): Site => siteIndex.of(inForce(records.placements, date)?.site);
  const employed = (date: string): boolean => inForce(records.placements, date)?.active ?? false;
  const plan = (date: string, site: Site): Plan | null =>
    employed(date) ? planOn(records.assignments, site, date) : null;

  const shifts = groupShifts(records.intervals, {
    // A punch made before its site was set up, or before the person had one, still finds its place.
    siteOf: ({ site, inAt }) => siteIndex.find(site) ?? placed(siteIndex.of(null).dateAt(inAt)),
    planOn: (date) => plan(date, placed(date)),
  });
  const siteOn = (date: string): Site => shifts.get(date)?.[0]?.at ?? placed(date);

  const lines = new Map<string, Day>();
  const allocations: Allocation[] = [];
  const dates = datesIn(reachOf(range));
  const leave = records.leave.toSorted((a, b) => (a.type < b.type ? -1 : 1));
  let restingSince: number | null = null;
  for (const date of dates) {
    const site = siteOn(date);
    const intervals = shifts.get(date) ?? [];
    const taken = employed(date) ? leave.filter((day) => day.date === date) : [];
    const arithmetic = Math.min(newestArithmetic, arithmeticOn(site, date));
    const shift = {
      date,
      site,
      plan: plan(date, site),
      intervals,
      leave: taken,
      restingSince,
      arithmetic,
    };
    const allocation = allocateShift(shift, now, (on) => {
      // Hours past midnight stay at their shift's site, unless another shift has that date.
      const line = lines.get(on) ?? emptyDay(shifts.has(on) ? siteOn(on) : site, on);
      lines.set(on, line);
      return line;
    });
    if (allocation) allocations.push(allocation);
    if (intervals.length > 0) restingSince = intervals.at(-1)?.outAt ?? null;
  }

  const days = dates.flatMap((date) => lines.get(date) ?? []);
  addWeeklyOvertime(days, siteIndex);
  const inRange = days.filter(
    (day) =>
      day.date >= range.from &&
      day.date <= range.to &&
      (employed(day.date) || day.intervals.length > 0 || !isZero(day)),
  );
  return { days: inRange, allocations };
}

/**
 * One person's timesheet: a line for every date of the range on which they were employed or
 * worked. The records must cover `reachOf(range)`, in any order.
 */
export const calculate = (...given: Parameters<typeof calculateInSteps>): Day[] =>
  calculateInSteps(...given).days;
