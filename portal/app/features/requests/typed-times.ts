import { localTime } from '../dates/local-time.ts';
import { addDays } from '../dates/dates.ts';
import type { Times } from '../punches/interval.ts';

/** An interval as a form holds it: `08:00`, or `2026-03-01T08:00` where it is `dated`. */
export interface TypedTimes {
  date: string;
  dated: boolean;
  inAt: string;
  outAt: string;
  breaks: { start: string; end: string }[];
}

/** A time on the clock that is earlier than the check-in's is on the next day. */
export const withDay = (time: string, date: string, inAt: string): string =>
  `${time < inAt ? addDays(date, 1) : date}T${time}`;

/** Times carry their dates when asked to, and whenever `withDay` would put one on the wrong day. */
export function typedTimes(times: Times, timeZone: string, askedForDates: boolean): TypedTimes {
  const whole = (at: string): string => localTime(at, timeZone).replace(' ', 'T');
  const [date = '', inAt = ''] = whole(times.inAt).split('T');
  const dated =
    askedForDates ||
    [times.outAt, ...times.breaks.flatMap(({ start, end }) => [start, end])].some(
      (at) => at && withDay(whole(at).slice(11), date, inAt) !== whole(at),
    );
  const typed = (at: string | null): string => (at ? whole(at).slice(dated ? 0 : 11) : '');
  return {
    date,
    dated,
    inAt: typed(times.inAt),
    outAt: typed(times.outAt),
    breaks: times.breaks.map(({ start, end }) => ({ start: typed(start), end: typed(end) })),
  };
}
