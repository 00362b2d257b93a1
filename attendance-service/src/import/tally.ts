import { MINUTE } from '@muster/service-kit/time';
import { addGain, dateOf, noGain, workOf } from './hours.ts';
import { hasEnd, type Shift } from './pair.ts';
import type { NumberedPerson } from './read/numbers.ts';
import { MOST_PEOPLE, MOST_SHIFTS, type Gain, type PunchReport } from './report.ts';

type Counts = 'added' | 'duplicates' | 'merged' | 'shiftCount' | 'unfinished' | 'personCount';
export type Tally = Gain & Pick<PunchReport, Counts | 'people' | 'shifts'>;

export const emptyTally = (): Tally => ({
  ...{ added: 0, duplicates: 0, merged: 0, shiftCount: 0, unfinished: 0, personCount: 0 },
  ...noGain(),
  people: [],
  shifts: [],
});

function listed(shift: Shift): Omit<Tally['shifts'][number], 'name' | 'employeeNumber'> {
  const { inAt, outAt, breaks } = workOf(shift, 0);
  const minutes = breaks.map(
    ({ startAt, endAt }) => Math.floor((endAt ?? startAt) / MINUTE) - Math.floor(startAt / MINUTE),
  );
  return {
    row: shift.punches[0]?.row ?? 0,
    inAt: new Date(inAt).toISOString(),
    outAt: outAt === null ? null : new Date(outAt).toISOString(),
    breakMinutes: minutes.reduce((sum, each) => sum + each, 0),
    timeZone: shift.site.rulesOn(dateOf(shift)).timeZone,
  };
}

/** Counts a person's shifts, of which there is at least one, and the hours that they bring. */
export function count(tally: Tally, person: NumberedPerson, shifts: Shift[], gain: Gain): void {
  const { id: personId, name, employeeNumber } = person;
  for (const shift of shifts) {
    tally.shiftCount += 1;
    tally.added += shift.punches.length;
    if (!hasEnd(shift)) tally.unfinished += 1;
    if (tally.shifts.length < MOST_SHIFTS)
      tally.shifts.push({ employeeNumber, name, ...listed(shift) });
  }
  addGain(tally, gain);
  if (++tally.personCount > MOST_PEOPLE) return;
  const sites = [...new Set(shifts.map(({ site }) => site.name))];
  tally.people.push({
    personId,
    employeeNumber,
    name,
    sites,
    ...rangeOf(shifts),
    shiftCount: shifts.length,
    ...gain,
  });
}

export const rangeOf = (shifts: Shift[]): { from: string; to: string } => ({
  from: dateOf(shifts[0] as Shift),
  to: dateOf(shifts.at(-1) as Shift),
});
