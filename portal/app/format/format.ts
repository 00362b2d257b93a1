import type { Say } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';

/** An instant, as a date or an ISO string. */
export type Instant = Date | string;

interface DurationLook {
  /** "+0:25 h", for a balance. */
  signed?: boolean;
  /** "8:20", in a grid whose every figure is hours. */
  bare?: boolean;
}

/** Dates and numbers as the viewer writes them. */
export interface Format {
  /** "09:30". In a `timeZone` whose clocks differ from the viewer's, it names the zone. */
  time(at: Instant, timeZone?: string): string;
  dateTime(at: Instant, timeZone?: string): string;
  /** "Thu 24 Dec 2026", from a calendar day (`2026-12-24`) or from an instant. */
  date(day: Instant, options?: Intl.DateTimeFormatOptions): string;
  /** "December 2026", from `2026-12`. */
  month(month: string): string;
  /** "8:20 h": the one way to write a length of time. */
  duration(this: void, minutes: number, look?: DurationLook): string;
  number(value: number, options?: Intl.NumberFormatOptions): string;
}

/** All that a `Format` asks of `Intl`. */
export interface Writer {
  date(at: number, options: Intl.DateTimeFormatOptions): string;
  number(value: number, options: Intl.NumberFormatOptions): string;
}

const DAY = { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' } as const;
const CLOCK = { day: 'numeric', hour: 'numeric', minute: 'numeric' } as const;
const CALENDAR_DAY = /^\d{4}-\d\d(-\d\d)?$/;
const MOST_FORMATTERS = 500;

// Making a formatter costs a hundred times as much as using one.
const formatters = new Map<string, unknown>();
function cached<Formatter>(key: unknown[], create: () => Formatter): Formatter {
  const name = JSON.stringify(key);
  if (formatters.size > MOST_FORMATTERS) formatters.clear();
  if (!formatters.has(name)) formatters.set(name, create());
  return formatters.get(name) as Formatter;
}

export function intlWriter(locale: string, viewerZone: string): Writer {
  return {
    date(at, given) {
      // Months, periods and date fields are Gregorian, whichever calendar a locale prefers.
      const options = { ...given, calendar: 'gregory', timeZone: given.timeZone ?? viewerZone };
      const create = (): Intl.DateTimeFormat => new Intl.DateTimeFormat(locale, options);
      return cached(['date', locale, options], create).format(at);
    },
    number: (value, options) =>
      cached([locale, options], () => new Intl.NumberFormat(locale, options)).format(value),
  };
}

export function createFormat(write: Writer, say: Say): Format {
  const hours = say(msg({ message: 'h', context: 'hours, after a figure such as 8:20' }));

  function time(instant: Instant, timeZone?: string): string {
    const at = new Date(instant).getTime();
    const text = write.date(at, { timeStyle: 'short', timeZone });
    if (!timeZone || write.date(at, { ...CLOCK, timeZone }) === write.date(at, CLOCK)) return text;
    return `${text} (${timeZone.split('/').at(-1)?.replaceAll('_', ' ')})`;
  }

  function date(day: Instant, options: Intl.DateTimeFormatOptions = DAY): string {
    // A calendar day parses as midnight in UTC, and is the same day for every viewer.
    const isCalendarDay = typeof day === 'string' && CALENDAR_DAY.test(day);
    const at = new Date(day).getTime();
    return write.date(at, isCalendarDay ? { ...options, timeZone: 'UTC' } : options);
  }

  function duration(minutes: number, { signed, bare }: DurationLook = {}): string {
    const total = Math.round(Math.abs(minutes));
    const sign = total === 0 ? '' : minutes < 0 ? '−' : signed ? '+' : '';
    // A colon even where clocks have a full stop, which would pass for decimals or thousands.
    const figure = [
      write.number(Math.floor(total / 60), {}),
      write.number(total % 60, { minimumIntegerDigits: 2 }),
    ].join(':');
    return sign + figure + (bare ? '' : `\u00a0${hours}`);
  }

  return {
    time,
    date,
    dateTime: (at, timeZone) =>
      `${date(at, { dateStyle: 'medium', timeZone })}, ${time(at, timeZone)}`,
    month: (month) => date(month, { month: 'long', year: 'numeric' }),
    duration,
    number: (value, options = {}) => write.number(value, options),
  };
}
