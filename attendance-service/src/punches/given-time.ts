import { dateOf, forZod, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError, refuseField } from '@muster/service-kit/http';
import { Temporal } from 'temporal-polyfill';
import { z } from 'zod';
import type { Site } from '../sites/site.ts';

const SPELLING = /^(\d{4}-\d\d-\d\dT\d\d:\d\d)(:[0-5]\d(?:\.\d{1,9})?)?(Z|[+-]\d\d:\d\d)?$/;

function exists(text: string): boolean {
  try {
    Temporal.PlainDateTime.from(text.slice(0, 16));
    return text >= '1971' && text < '2200' && !Number.isNaN(Date.parse(text));
  } catch {
    return false;
  }
}

/** The `meta` of `ambiguous_time`. */
export const ambiguousTime = z.object({ offsets: z.array(z.string()).optional() });

/** A time as a person types it. */
export const givenTime = z
  .string()
  .trim()
  .refine(
    (text) => SPELLING.test(text) && exists(text),
    forZod(msg`Give a date and time, as 2026-03-01T15:00`),
  )
  .describe("ISO 8601. Without an offset it is the site's time on that date.");

/** `YYYY-MM-DDTHH:mm` on a zone's clocks. */
export const localTime = (instant: Date | string, timeZone: string): string =>
  Temporal.Instant.fromEpochMilliseconds(new Date(instant).getTime())
    .toZonedDateTimeISO(timeZone)
    .toPlainDateTime()
    .toString({ smallestUnit: 'minute' });

/** For mail: on a zone's clocks, as the reader writes it. */
export const timeWithDate = (instant: Date | string, timeZone: string): Message =>
  dateOf(instant, { dateStyle: 'medium', timeStyle: 'short', timeZone });

export const timeOfDay = (instant: Date | string, timeZone: string): Message =>
  dateOf(instant, { timeStyle: 'short', timeZone });

/**
 * The instant that a given time means. A form sends untouched fields back without seconds or
 * offset, so a time that reads like the `recorded` one is that one.
 */
export function instantOfGiven(
  text: string,
  site: Site,
  pointer: string,
  recorded?: Date | string | null,
): Date {
  if (SPELLING.exec(text)?.[3]) return new Date(text);
  const { timeZone } = site.rulesOn(text.slice(0, 10));
  if (recorded && localTime(recorded, timeZone) === text) return new Date(recorded);

  const local = Temporal.PlainDateTime.from(text);
  const earlier = local.toZonedDateTime(timeZone, { disambiguation: 'earlier' });
  const later = local.toZonedDateTime(timeZone, { disambiguation: 'later' });
  if (earlier.equals(later)) return new Date(earlier.epochMilliseconds);

  const [day, time] = [text.slice(0, 10), text.slice(11, 16)];
  if (!local.equals(earlier.toPlainDateTime())) {
    const detail = msg`There was no ${time} on ${day} in ${timeZone}: the clocks went forward.`;
    throw refuseField(pointer, 'skipped_time', detail);
  }
  const offsets = [earlier.offset, later.offset];
  const detail = msg`${time} on ${day} came twice in ${timeZone}. Say which: ${{ earlier: earlier.offset }} or ${{ later: later.offset }}.`;
  throw new ApiError(400, 'ambiguous_time', detail, {
    source: { pointer },
    meta: { offsets } satisfies z.output<typeof ambiguousTime>,
  });
}
