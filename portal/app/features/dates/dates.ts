// Calendar days (`2026-12-24`) and months (`2026-12`), which have no time zone.
import type { Format } from '../../format/format.ts';

export const WEEKDAYS = [
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
  'sunday',
];

const A_MONDAY = '2024-01-01';

/** By its place in `WEEKDAYS`. */
export const weekdayName = (format: Format, index: number): string =>
  format.date(addDays(A_MONDAY, index), { weekday: 'long' });

const DAY_MS = 86_400_000;

/** The service's date for whatever has always applied. */
export const BEGINNING = '1970-01-01';

/** What changes from a date on: a site's rules, or a schedule's hours. */
export type Versioned = 'rules' | 'hours';

export const addDays = (date: string, days: number): string =>
  new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);

export const daysBetween = (from: string, to: string): number =>
  (Date.parse(to) - Date.parse(from)) / DAY_MS;

export function addMonths(month: string, months: number): string {
  const first = new Date(`${month}-01`);
  first.setUTCMonth(first.getUTCMonth() + months);
  return first.toISOString().slice(0, 7);
}

export const daysOf = (month: string): { from: string; to: string } => ({
  from: `${month}-01`,
  to: addDays(`${addMonths(month, 1)}-01`, -1),
});

/** Whole weeks that cover the dates from `from` to `to`. */
export function weeksOver(from: string, to: string, weekStart: string): string[][] {
  const lead = (new Date(from).getUTCDay() + 13 - WEEKDAYS.indexOf(weekStart)) % 7;
  const weeks: string[][] = [];
  for (let first = addDays(from, -lead); first <= to; first = addDays(first, 7)) {
    weeks.push(WEEKDAYS.map((_, index) => addDays(first, index)));
  }
  return weeks;
}
