import { sentences, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { FileError, quote } from '../read/file-error.ts';

export const dateOrders = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof dateOrders)[number];

const YEAR_LAST = /^\D*(\d{1,2})([/.-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)(?!\d)/;

interface Dated {
  row: number;
  text: string;
}

/**
 * Works out from a whole column whether 03/04/2026 starts with its day or its month. A number over
 * 12 anywhere settles it, and so do points, which no month-first country writes.
 *
 * @throws {FileError} when nothing settles it, or the rows disagree.
 */
export function findDateOrder(dates: Iterable<Dated>): DateOrder {
  let dayFirst: Dated | undefined;
  let monthFirst: Dated | undefined;
  let either: Dated | undefined;
  for (const date of dates) {
    const [, one, mark, two, year] = YEAR_LAST.exec(date.text.normalize('NFKC')) ?? [];
    const [first, second] = [Number(one), Number(two)];
    if (!mark || first > 31 || second > 31 || (first > 12 && second > 12)) continue;
    // 26/03/02 may also start with its year.
    if (year?.length === 2 && mark !== '.' && second <= 12) either ??= date;
    else if (first > 12) dayFirst ??= date;
    else if (second > 12) monthFirst ??= date;
    else if (first !== second && mark !== '.') either ??= date;
  }

  const unclear = (message: Message, { row }: Dated): FileError =>
    new FileError(
      'date_order_unclear',
      sentences(message, msg`Name the date order: dmy, mdy or ymd.`),
      {
        row,
        choices: [...dateOrders],
      },
    );
  if (dayFirst && monthFirst) {
    throw unclear(
      msg`Row ${{ row: dayFirst.row }} starts with the day (${{ date: quote(dayFirst.text) }}), but row ${{ otherRow: monthFirst.row }} with the month (${{ otherDate: quote(monthFirst.text) }}).`,
      monthFirst,
    );
  }
  if (either && !dayFirst && !monthFirst) {
    throw unclear(
      msg`The date ${{ date: quote(either.text) }} in row ${{ row: either.row }} is ambiguous: nothing in the file tells its day from its month.`,
      either,
    );
  }
  return monthFirst ? 'mdy' : 'dmy';
}
