import { addDays, dayNumber, type DateRange } from '../sites/dates.ts';
import type { SiteIndex } from '../sites/site.ts';
import { calculate } from '../timesheets/calculate.ts';
import type { Records, WorkInterval } from '../timesheets/records.ts';
import { hasEnd, type Shift } from './pair.ts';
import type { Gain } from './report.ts';

/** A shift can count on the day before its own, and moves overtime up to the end of its week. */
export const affectedBy = ({ from, to }: DateRange): DateRange => ({
  from: addDays(from, -1),
  to: addDays(to, 8),
});

export const dateOf = ({ site, startsAt, continues }: Shift): string =>
  continues?.date ?? site.dateAt(startsAt);

/** A shift as timesheets will read it once it is saved. */
export function workOf(shift: Shift, now: number): WorkInterval {
  const { continues, site, startsAt, abandonAt, punches } = shift;
  const outAt = hasEnd(shift) ? (punches.at(-1)?.at ?? null) : null;
  const breaks = (continues?.breaks ?? []).map(({ start, end }) => ({
    startAt: Date.parse(start),
    endAt: end === null ? null : Date.parse(end),
  }));
  for (const { kind, at } of punches) {
    const last = breaks.at(-1);
    if (kind === 'break_start') breaks.push({ startAt: at, endAt: null });
    else if (last) last.endAt ??= at;
  }
  return {
    id: continues?.id ?? String(startsAt),
    site: continues ? continues.site : site.key,
    inAt: startsAt,
    outAt,
    abandoned: outAt === null && abandonAt < now,
    source: 'imported',
    breaks,
  };
}

/** Runs of dates, so that a stray punch from years ago does not cost the years between. */
function runsOf(shifts: Shift[]): DateRange[] {
  const runs: DateRange[] = [];
  for (const date of shifts.map(dateOf)) {
    const run = runs.at(-1);
    if (run && dayNumber(date) - dayNumber(run.to) < 30) run.to = date;
    else runs.push({ from: date, to: date });
  }
  return runs;
}

export const noGain = (): Gain => ({ workedMinutes: 0, overtimeMinutes: 0, nightMinutes: 0 });

export function addGain(sum: Gain, part: Gain, sign: 1 | -1 = 1): void {
  sum.workedMinutes += sign * part.workedMinutes;
  sum.overtimeMinutes += sign * part.overtimeMinutes;
  sum.nightMinutes += sign * part.nightMinutes;
}

/** A person's timesheet with these shifts, less their timesheet without them. */
export function gainOf(shifts: Shift[], records: Records, siteIndex: SiteIndex, now: number): Gain {
  const continued = new Set(shifts.map(({ continues }) => continues?.id));
  const kept = records.intervals.filter(({ id }) => !continued.has(id));
  const after = { ...records, intervals: [...kept, ...shifts.map((shift) => workOf(shift, now))] };
  const gain = noGain();
  for (const range of runsOf(shifts).map(affectedBy)) {
    for (const day of calculate(after, siteIndex, range, now)) addGain(gain, day);
    if (records.intervals.length === 0) continue;
    for (const day of calculate(records, siteIndex, range, now)) addGain(gain, day, -1);
  }
  return gain;
}
