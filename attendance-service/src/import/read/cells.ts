import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { DAY } from '@muster/service-kit/time';
import { parseDateTime, type DateOrder, type WrittenTime } from '@muster/tables/dates';
import { quote } from '@muster/tables/read';

const TIME_ALONE = /^\d{1,2}[:h.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?![\d./-]{2,}\s)(?:\D.{0,12})?$/;
const PAST_MIDNIGHT = /^(.+ )(2[4-9]|[34]\d)(:\d\d(?::\d\d)?)$/;

export const noTime = (text: string): Message =>
  msg`${{ time: quote(text) }} is not a date with a time of day, or no such date exists.`;

/** A dash stands for a punch that was not made. */
export const isFilled = (cell: string | undefined): cell is string =>
  /[^\s\p{Pd}]/u.test(cell ?? '');

/** Empty, dashes or zeros. */
export const isBlank = (cell: string | undefined): boolean => !/[^\s\p{Pd}0:.,]/u.test(cell ?? '');

export const isTimeAlone = (cell: string): boolean => TIME_ALONE.test(cell.normalize('NFKC'));

export function withDate(date: string | undefined, time: string | undefined): string {
  if (!date || !time || !isTimeAlone(time)) return time ?? date ?? '';
  return `${date.replace(/[ T]0?0:00(?::00)?$/, '')} ${time}`;
}

/** Rosters write 06:00 on the next day as 30:00. */
export function parseTime(text: string, order: DateOrder): WrittenTime | undefined {
  const parsed = parseDateTime(text, order);
  const [, date, hours, rest] = (!parsed && PAST_MIDNIGHT.exec(text)) || [];
  if (!hours) return parsed;
  const time = parseDateTime(`${date}${Number(hours) % 24}${rest}`, order);
  return time && { ...time, wall: time.wall + Math.floor(Number(hours) / 24) * DAY };
}
