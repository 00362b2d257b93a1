import type { Plan } from '../schedules/plan.ts';
import { addDays } from '../sites/dates.ts';
import type { Site } from '../sites/site.ts';
import type { WorkInterval } from './records.ts';
import { minuteOf, type Span, without } from './spans.ts';

/** A check-in so soon after a check-out, or before a shift, belongs with it. */
export const SAME_SHIFT_MINUTES = 120;
const NOON = 720;

/** An interval as it counts in a shift. */
export interface ShiftInterval extends WorkInterval {
  at: Site;
  /** From check-in to check-out, after rounding. Null without a check-out. */
  rounded: Span | null;
  /** The same without recorded breaks. */
  work: Span[];
  breakMinutes: number;
}

interface Context {
  siteOf(interval: WorkInterval): Site;
  planOn(date: string): Plan | null;
}

/** Steps are counted from the site's midnight, which not every zone has on a full hour of UTC. */
function rounded(site: Site, instant: number): number {
  const date = site.dateAt(instant);
  const step = site.rulesOn(date).roundingMinutes;
  if (step === 0) return minuteOf(instant);
  const midnight = minuteOf(site.instantAt(date));
  return midnight + Math.round((minuteOf(instant) - midnight) / step) * step;
}

function shiftDate(interval: ShiftInterval, last: Dated | undefined, context: Context): string {
  const date = interval.at.dateAt(interval.inAt);
  const start = minuteOf(interval.inAt);

  if (interval.inAt < interval.at.instantAt(date, NOON)) {
    const dayBefore = addDays(date, -1);
    const resumes =
      last?.interval.outAt != null && start - minuteOf(last.interval.outAt) <= SAME_SHIFT_MINUTES;
    if (resumes && last.date >= dayBefore) return last.date;
    return start < (context.planOn(dayBefore)?.shift?.end ?? 0) ? dayBefore : date;
  }

  const dayAfter = addDays(date, 1);
  const next = context.planOn(dayAfter)?.shift;
  const staysForIt = next && (interval.outAt === null || minuteOf(interval.outAt) > next.start);
  return staysForIt && next.start - start <= SAME_SHIFT_MINUTES ? dayAfter : date;
}

interface Dated {
  date: string;
  interval: ShiftInterval;
}

/** Sorts intervals by the date on which their shift starts. */
export function groupShifts(
  intervals: WorkInterval[],
  context: Context,
): Map<string, ShiftInterval[]> {
  const shifts = new Map<string, ShiftInterval[]>();
  let last: Dated | undefined;
  let countedUntil = -Infinity;

  for (const recorded of intervals.toSorted((a, b) => a.inAt - b.inAt || (a.id < b.id ? -1 : 1))) {
    const at = context.siteOf(recorded);
    // Node adds fields after a spread many times more slowly than before it.
    const interval: ShiftInterval = { at, rounded: null, work: [], breakMinutes: 0, ...recorded };
    if (recorded.outAt !== null) {
      const start = Math.max(rounded(at, recorded.inAt), countedUntil);
      const end = Math.max(rounded(at, recorded.outAt), start);
      countedUntil = end;
      interval.rounded = [start, end];
      interval.work = recorded.breaks.reduce<Span[]>(
        (work, { startAt, endAt }) =>
          without(work, [minuteOf(startAt), endAt === null ? end : minuteOf(endAt)]),
        start < end ? [[start, end]] : [],
      );
      interval.breakMinutes = interval.work.reduce(
        (rest, [from, to]) => rest - (to - from),
        end - start,
      );
    }
    last = { date: shiftDate(interval, last, context), interval };
    shifts.set(last.date, [...(shifts.get(last.date) ?? []), interval]);
  }
  return shifts;
}
