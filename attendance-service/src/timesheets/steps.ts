import { MINUTE } from '@muster/service-kit/time';
import { z } from 'zod';
import type { Site } from '../sites/site.ts';
import type { Calculation } from './calculate.ts';
import { type CountedInterval, countIntervals, minutesOn, sharesOf } from './count-intervals.ts';
import { figuresSchema, totalOf } from './day.ts';
import { lengthOf, type Span } from './spans.ts';

const span = z.object({ start: z.date(), end: z.date() });
const shares = z.array(z.object({ date: z.iso.date(), minutes: z.int() }));

const intervalSchema = z.object({
  id: z.string(),
  shift: z.int().describe("Which of the day's shifts it is in, from 1"),
  inAt: z.date(),
  outAt: z.date().nullable(),
  abandoned: z.boolean(),
  breaks: z.array(span.extend({ end: z.date().nullable() })),
  punchedMinutes: z.int(),
  rounded: span.nullable(),
  deductedBreaks: z.array(span),
});

/** Punched plus rounding, less both kinds of break and `movedOut`, plus `movedIn`, is worked. */
export const stepsSchema = z.object({
  intervals: z.array(intervalSchema).describe('Of the shifts that start on this day'),
  punchedMinutes: z.int(),
  roundingMinutes: z.int().describe('What rounding added; negative where it took away'),
  recordedBreakMinutes: z.int(),
  deductedBreakMinutes: z.int(),
  movedOut: shares.describe('Where the site splits at midnight: what counts on other days'),
  movedIn: shares.describe('And what counts here, of the shifts of other days'),
  dailyOvertime: z.object({ afterMinutes: z.int().nullable(), minutes: z.int() }),
  weeklyOvertime: z.object({ afterMinutes: z.int().nullable(), minutes: z.int() }),
  result: figuresSchema,
});
export type Steps = z.output<typeof stepsSchema>;

const toInstants = ([start, end]: Span): z.output<typeof span> => ({
  start: new Date(start * MINUTE),
  end: new Date(end * MINUTE),
});

function show(counted: CountedInterval): z.output<typeof intervalSchema> {
  const { id, inAt, outAt, abandoned, breaks, rounded } = counted.interval;
  return {
    id,
    shift: counted.shift,
    inAt: new Date(inAt),
    outAt: outAt === null ? null : new Date(outAt),
    abandoned,
    breaks: breaks.map(({ startAt, endAt }) => ({
      start: new Date(startAt),
      end: endAt === null ? null : new Date(endAt),
    })),
    punchedMinutes: counted.punchedMinutes,
    rounded: rounded && toInstants(rounded),
    deductedBreaks: counted.deducted.map(toInstants),
  };
}

/** How a calculation came to its line of one date. */
export function stepsOn(date: string, site: Site, { days, allocations }: Calculation): Steps {
  const own = allocations.find((allocation) => allocation.date === date);
  const counted = own ? countIntervals(own) : [];
  const sumOf = (minutesOf: (each: CountedInterval) => number): number =>
    counted.reduce((sum, each) => sum + minutesOf(each), 0);
  const result = totalOf(days.filter((day) => day.date === date));
  const daily = minutesOn(
    date,
    allocations.flatMap((allocation) => sharesOf(allocation, allocation.overtime)),
  );
  const movedIn = allocations
    .filter((allocation) => allocation !== own)
    .map((other) => ({ date: other.date, minutes: minutesOn(date, sharesOf(other, other.work)) }))
    .filter(({ minutes }) => minutes > 0);
  // With hours from another day's shift, more than one limit has a part in the overtime.
  const limit = movedIn.length === 0 ? own?.overtimeAfter : undefined;
  return {
    intervals: counted.map(show),
    punchedMinutes: sumOf((each) => each.punchedMinutes),
    roundingMinutes: sumOf((each) => each.roundingMinutes),
    recordedBreakMinutes: sumOf((each) => each.interval.breakMinutes),
    deductedBreakMinutes: sumOf((each) => lengthOf(each.deducted)),
    movedOut: own ? sharesOf(own, own.work).filter((share) => share.date !== date) : [],
    movedIn,
    dailyOvertime: { afterMinutes: limit === Infinity ? null : (limit ?? null), minutes: daily },
    weeklyOvertime: {
      afterMinutes: site.rulesOn(date).weeklyOvertimeMinutes,
      minutes: result.overtimeMinutes - daily,
    },
    result,
  };
}
