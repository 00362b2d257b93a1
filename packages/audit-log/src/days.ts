import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { Temporal } from 'temporal-polyfill';
import { z } from 'zod';

/** The instant at which a day begins there, or one so many days later. */
export function startOfDay(date: string, timeZone: string, days = 0): Date {
  const start = Temporal.PlainDate.from(date).add({ days }).toZonedDateTime(timeZone);
  return new Date(start.epochMilliseconds);
}

function isTimeZone(name: string): boolean {
  try {
    return !!startOfDay('2000-01-01', name);
  } catch {
    return false;
  }
}

export const timeZoneField = z
  .string()
  .max(100)
  .refine(isTimeZone, forZod(msg`Name a time zone, like Europe/Berlin.`))
  .default('UTC')
  .describe('Whose days are meant.');

/** The last `count` days, oldest first, ending with the one that `now` lies in. */
export function daysUpTo(
  now: Date,
  count: number,
  timeZone: string,
): { date: string; from: Date; to: Date }[] {
  const instant = Temporal.Instant.fromEpochMilliseconds(now.getTime());
  const today = instant.toZonedDateTimeISO(timeZone).toPlainDate();
  return Array.from({ length: count }, (_, index) => {
    const date = today.subtract({ days: count - 1 - index }).toString();
    return { date, from: startOfDay(date, timeZone), to: startOfDay(date, timeZone, 1) };
  });
}
