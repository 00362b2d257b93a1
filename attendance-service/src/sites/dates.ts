import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { DAY } from '@muster/service-kit/time';
import { z } from 'zod';

/** Calendar dates are `YYYY-MM-DD` strings: they have no zone, and they sort as text. */
export interface DateRange {
  from: string;
  /** Included. */
  to: string;
}

export const DAY_MINUTES = 1440;

/** The start of whatever has always applied, such as a site's first rules. */
export const BEGINNING = '1970-01-01';

export const WEEKDAYS = [
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
  'sunday',
] as const;

export const dateSchema = z.iso
  .date({ error: forZod(msg`Write a date that exists, as YYYY-MM-DD`), abort: true })
  .refine(
    (date) => date >= BEGINNING && date < '2200',
    forZod(msg`The year must be from 1970 to 2199`),
  );

export const monthSchema = z
  .string()
  .regex(/^(19[7-9]\d|2[01]\d\d)-(0[1-9]|1[0-2])$/, forZod(msg`Write the month as YYYY-MM`));

// A timesheet converts the same few dates over and over.
const counted = new Map<string, number>();
const spelled = new Map<number, string>();

/** Days since 1 January 1970. */
export function dayNumber(date: string): number {
  let day = counted.get(date);
  if (day === undefined) counted.set(date, (day = Date.parse(date) / DAY));
  return day;
}

export function dateOfDay(day: number): string {
  let date = spelled.get(day);
  if (!date) spelled.set(day, (date = new Date(day * DAY).toISOString().slice(0, 10)));
  return date;
}

export const addDays = (date: string, days: number): string => dateOfDay(dayNumber(date) + days);

/** 0 for Monday to 6 for Sunday. */
export const weekdayOf = (day: number): number => (((day + 3) % 7) + 7) % 7;

export function datesIn({ from, to }: DateRange): string[] {
  const first = dayNumber(from);
  return Array.from({ length: dayNumber(to) - first + 1 }, (_, index) => dateOfDay(first + index));
}

export const monthOf = (date: string): string => date.slice(0, 7);

export function addMonths(month: string, months: number): string {
  const first = new Date(`${month}-01`);
  first.setUTCMonth(first.getUTCMonth() + months);
  return first.toISOString().slice(0, 7);
}

export const monthRange = (month: string): DateRange => ({
  from: `${month}-01`,
  to: addDays(`${addMonths(month, 1)}-01`, -1),
});

/** Minutes after midnight in local time: 390 for `06:30`. */
export const clockMinutes = (time: string): number =>
  Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));

/** A date as Prisma takes it for a `date` column. */
export const toDateColumn = (date: string): Date => new Date(date);

export const fromDateColumn = (value: Date): string => dateOfDay(value.getTime() / DAY);

/** The last of a dated list, oldest first, that has begun by a date. */
export const inForce = <T extends { validFrom: string }>(
  versions: readonly T[],
  date: string,
): T | undefined => versions.findLast((version) => version.validFrom <= date);
