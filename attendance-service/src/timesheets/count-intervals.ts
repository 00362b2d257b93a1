import type { Allocation } from './allocate-shift.ts';
import type { ShiftInterval } from './group-shifts.ts';
import { byCalendarDate } from './premiums.ts';
import { lengthOf, minuteOf, overlap, type Span, without } from './spans.ts';

/** Minutes on the timesheet line of one date. */
export interface Share {
  date: string;
  minutes: number;
}

/** One interval's way from its punches to the minutes that count. */
export interface CountedInterval {
  interval: ShiftInterval;
  /** Which of its date's shifts it is in, from 1. */
  shift: number;
  punchedMinutes: number;
  /** What rounding added; negative where it took away. */
  roundingMinutes: number;
  deducted: Span[];
  minutes: number;
  shares: Share[];
}

/** The lines that spans of a shift count on: its own, or where the site splits, their dates'. */
export function sharesOf(
  { site, date }: Pick<Allocation, 'site' | 'date'>,
  spans: Span[],
): Share[] {
  if (site.rulesOn(date).shiftCounts === 'start-day') return [{ date, minutes: lengthOf(spans) }];
  const minutes = new Map<string, number>();
  for (const [on, [start, end]] of byCalendarDate(site, spans)) {
    minutes.set(on, (minutes.get(on) ?? 0) + end - start);
  }
  if (minutes.size === 0) return [{ date, minutes: 0 }];
  return [...minutes].map(([on, sum]) => ({ date: on, minutes: sum }));
}

export const minutesOn = (date: string, shares: Share[]): number =>
  shares.reduce((sum, share) => sum + (share.date === date ? share.minutes : 0), 0);

export function countIntervals(allocation: Allocation): CountedInterval[] {
  return allocation.shifts.flatMap((intervals, index) =>
    intervals.map((interval) => {
      const { inAt, outAt, rounded } = interval;
      const punchedMinutes = minuteOf(outAt ?? inAt) - minuteOf(inAt);
      const work = rounded ? allocation.work.filter((span) => overlap(span, rounded) > 0) : [];
      return {
        interval,
        shift: index + 1,
        punchedMinutes,
        roundingMinutes: rounded ? lengthOf([rounded]) - punchedMinutes : 0,
        deducted: work.reduce(without, interval.work),
        minutes: lengthOf(work),
        shares: sharesOf(allocation, work),
      };
    }),
  );
}
