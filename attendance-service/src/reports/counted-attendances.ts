import { resourceType, type ResourceOf } from '@muster/service-kit/http';
import { z } from 'zod';
import { attendanceSchema, type ShownInterval, toAttendance } from '../punches/resource.ts';
import { addDays, type DateRange, monthOf } from '../sites/dates.ts';
import type { Site } from '../sites/site.ts';
import { arithmeticOn } from '../timesheets/arithmetic.ts';
import { type Calculation, calculateInSteps, reachOf } from '../timesheets/calculate.ts';
import { countIntervals } from '../timesheets/count-intervals.ts';
import { totalOf } from '../timesheets/day.ts';
import { type FrozenSheet, linesOf, lockedAs, readFrozenWithin } from '../timesheets/frozen.ts';
import { type Reading, readRecords } from '../timesheets/read-records.ts';
import type { Records } from '../timesheets/records.ts';
import { BATCH } from '../timesheets/sheets.ts';
import { lengthOf } from '../timesheets/spans.ts';

const countedSchema = z.object({
  date: z.iso.date().describe('The day of its shift'),
  minutes: z.int().describe('After rounding and all breaks, by the records as they are now'),
  roundingMinutes: z.int().describe('What rounding added; negative where it took away'),
  deductedBreakMinutes: z.int(),
  days: z
    .array(
      z.object({
        date: z.iso.date(),
        minutes: z.int().describe("This interval's part"),
        locked: z.boolean(),
        workedMinutes: z.int().describe('The whole day, as in the timesheet'),
        changedMinutes: z.int().describe("How far the day's work has changed since its lock"),
      }),
    )
    .describe('The days that it counts on: more than one where the site splits at midnight'),
});
type Counted = z.output<typeof countedSchema>;

export const countedAttendances = resourceType(
  'attendances',
  attendanceSchema.extend({ counted: countedSchema.describe('What the timesheet makes of it') }),
);
type CountedAttendance = ResourceOf<typeof countedAttendances>;

type Calculate = (site: Site, date: string) => Calculation;

/** Calculates a person's range once for each version of the arithmetic that is asked for. */
function calculator({ siteIndex, now }: Reading, records: Records, range: DateRange): Calculate {
  const known = new Map<number, Calculation>();
  return (site, date) => {
    const arithmetic = arithmeticOn(site, date);
    const calculation =
      known.get(arithmetic) ??
      calculateInSteps(records, siteIndex, range, now.getTime(), arithmetic);
    known.set(arithmetic, calculation);
    return calculation;
  };
}

function count(
  { siteIndex, now }: Reading,
  interval: ShownInterval,
  calculate: Calculate,
  frozen: FrozenSheet[],
): CountedAttendance {
  const isIt = ({ id }: { id: string }): boolean => id === interval.id;
  const lockedLines = linesOf(frozen).filter((line) => !line.adjusts);
  const punchedAt = siteIndex.of(interval.site);
  const allocation = calculate(punchedAt, interval.date).allocations.find(({ shifts }) =>
    shifts.some((shift) => shift.some(isIt)),
  );
  const own = allocation && countIntervals(allocation).find((each) => isIt(each.interval));
  // A removed interval is in no shift, but may have been locked in one.
  const date =
    allocation?.date ??
    lockedLines.find((line) => line.intervals.some(isIt))?.date ??
    interval.date;
  const site = allocation?.site ?? punchedAt;

  const days = (own?.shares ?? [{ date, minutes: 0 }]).map((share): Counted['days'][number] => {
    const isOfDay = (line: { date: string }): boolean => line.date === share.date;
    const live = calculate(site, share.date).days.find(isOfDay);
    const locked = (live ? siteIndex.of(live.site) : site).isLocked(share.date);
    const liveMinutes = live?.workedMinutes ?? 0;
    const workedMinutes = locked ? totalOf(lockedLines.filter(isOfDay)).workedMinutes : liveMinutes;
    return { ...share, locked, workedMinutes, changedMinutes: liveMinutes - workedMinutes };
  });
  const asLocked = lockedAs(frozen, { site: site.key, date });
  return countedAttendances.of(interval.id, {
    ...toAttendance(interval, now).attributes,
    ...(asLocked && { personName: asLocked.name, employeeNumber: asLocked.employeeNumber }),
    counted: {
      date,
      minutes: own?.minutes ?? 0,
      roundingMinutes: own?.roundingMinutes ?? 0,
      deductedBreakMinutes: lengthOf(own?.deducted ?? []),
      days,
    },
  });
}

/** A page can span years and hundreds of people, so each batch is a few people's month. */
function* batchesOf(intervals: ShownInterval[]): Generator<ShownInterval[]> {
  for (const month of new Set(intervals.map(({ date }) => monthOf(date)))) {
    const inMonth = intervals.filter(({ date }) => monthOf(date) === month);
    const people = [...new Set(inMonth.map(({ personId }) => personId))];
    for (let start = 0; start < people.length; start += BATCH) {
      const batch = people.slice(start, start + BATCH);
      yield inMonth.filter(({ personId }) => batch.includes(personId));
    }
  }
}

/** These intervals as the API shows them, with what each counts for in its timesheet. */
export async function countAttendances(
  reading: Reading,
  intervals: ShownInterval[],
): Promise<CountedAttendance[]> {
  const counted = new Map<string, CountedAttendance>();
  for (const batch of batchesOf(intervals)) {
    const ids = [...new Set(batch.map(({ personId }) => personId))];
    const dates = batch.map(({ date }) => date).sort();
    // An interval can belong to the shift of the day before, and last 48 hours.
    const range = { from: addDays(dates[0] ?? '', -1), to: addDays(dates.at(-1) ?? '', 2) };
    const frozen = await readFrozenWithin(reading.db, ids, reading.siteIndex.all, range);
    for (const [personId, records] of await readRecords(reading, ids, reachOf(range))) {
      const calculate = calculator(reading, records, range);
      for (const interval of batch.filter((each) => each.personId === personId)) {
        counted.set(interval.id, count(reading, interval, calculate, frozen.get(personId) ?? []));
      }
    }
  }
  return intervals.flatMap(({ id }) => counted.get(id) ?? []);
}
