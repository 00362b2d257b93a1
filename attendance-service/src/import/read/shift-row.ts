import type { Message } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import { DAY, HOUR, MINUTE } from '@muster/service-kit/time';
import type { DateOrder, WrittenTime } from '@muster/tables/dates';
import { quote } from '@muster/tables/read';
import type { Punch } from '../punch.ts';
import { breakMinutesOf } from './break-length.ts';
import { isBlank, isFilled, isTimeAlone, noTime, parseTime, withDate } from './cells.ts';
import { BREAK_TIMES, type Values } from './headers.ts';

interface RowReading {
  row: number;
  values: Values;
  order: DateOrder;
  /** Minutes in one unit of `breakLength`. */
  breakUnit: number;
  instantOf: (time: WrittenTime, text: string) => number | Message;
}

interface Time extends WrittenTime {
  at: number;
  text: string;
}

type Span = [start: number, end: number];

/** Why a row is refused. */
class RowProblem extends Error {
  constructor(readonly detail: Message) {
    super();
  }
}

/** A time with no date of its own is on the next day if it would be before `after`. */
function timeOf(reading: RowReading, cell: string, after?: Time, date?: string): Time {
  const text = withDate(date ?? reading.values.date, cell);
  const written = parseTime(text, reading.order);
  if (!written) throw new RowProblem(noTime(text));
  const rolls = after && !date && isTimeAlone(cell) && written.wall < after.wall;
  const time = rolls ? { ...written, wall: written.wall + DAY } : written;
  const at = reading.instantOf(time, text);
  if (typeof at !== 'number') throw new RowProblem(at);
  return { ...time, at, text };
}

function timedBreaks(reading: RowReading, start: Time): Span[] {
  return BREAK_TIMES.flatMap((fields): Span[] => {
    const [one, other] = fields.map((field) => reading.values[field]);
    if (isBlank(one) && isBlank(other)) return [];
    if (!isFilled(one) || !isFilled(other))
      throw new RowProblem(msg`A break lacks its start or its end.`);
    // "Break in" is the start of a break in some programs, and its end in others.
    const times = [one, other].map((cell) => timeOf(reading, cell, start).at);
    return times[0] === times[1] ? [] : [[Math.min(...times), Math.max(...times)]];
  }).sort(([a], [b]) => a - b);
}

function breakPunches(reading: RowReading, start: Time, end: Time | undefined): Punch[] {
  const spans = timedBreaks(reading, start);
  const stated = breakMinutesOf(reading.values, reading.breakUnit);
  if (typeof stated !== 'number') throw new RowProblem(stated);
  const timed = Math.round(spans.reduce((sum, [from, to]) => sum + to - from, 0) / MINUTE);
  if (timed > 0 && stated > 0 && Math.abs(timed - stated) > 1) {
    throw new RowProblem(
      msg`The times give ${plural(timed, { other: `${timed} minutes` })} of break, but its length is ${stated}.`,
    );
  }
  const lengthOnly = timed === 0 && stated > 0;
  if (lengthOnly && end) {
    const from = Math.round((start.at + end.at - stated * MINUTE) / 2 / MINUTE) * MINUTE;
    spans.push([from, from + stated * MINUTE]);
  }

  const edges = [start.at, ...spans.flat(), end?.at ?? Infinity];
  if (edges.some((at, index) => at <= (edges[index - 1] ?? 0))) {
    throw new RowProblem(msg`Each break must lie within the shift, and apart from the other.`);
  }
  return spans.flat().map((at, index) => ({
    row: reading.row,
    at,
    kind: index % 2 === 0 ? 'break_start' : 'break_end',
    lengthOnly,
  }));
}

/** Stretches that overlap, or are out of order, must not pass for work on the next day. */
function checkSecondStart(first: Time, second: Time): void {
  const isNextDay = Math.floor(second.wall / DAY) > Math.floor(first.wall / DAY);
  if (!isNextDay || second.at - first.at <= 12 * HOUR) return;
  throw new RowProblem(
    msg`The second check-in is before the end of the first stretch of work. If it is on the next day, give it a row of its own.`,
  );
}

function punchesOf(reading: RowReading): Punch[] {
  const { row, values } = reading;
  const hasSecond = !isBlank(values.secondIn) || !isBlank(values.secondOut);
  const stretches = [
    [values.in, values.out],
    ...(hasSecond ? [[values.secondIn, values.secondOut]] : []),
  ];
  const punches: Punch[] = [];
  let first: Time | undefined;
  let last: Time | undefined;
  for (const [index, [from, to]] of stretches.entries()) {
    const endDate =
      index === stretches.length - 1 && isFilled(values.endDate) ? values.endDate : undefined;
    const start = isFilled(from) ? timeOf(reading, from, last) : undefined;
    const end = isFilled(to) ? timeOf(reading, to, start ?? last, endDate) : undefined;
    if (start && start.at === end?.at) {
      throw new RowProblem(
        msg`The shift ends when it starts. If it lasted 24 hours, write the date with its end.`,
      );
    }
    if (start && end && end.at < start.at) {
      throw new RowProblem(msg`${{ time: quote(end.text) }} is not after the check-in.`);
    }
    if (start && first && isTimeAlone(from ?? '')) checkSecondStart(first, start);
    first ??= start;
    if (start) {
      const hasEndDate = Boolean(endDate) || !isTimeAlone(to ?? '');
      punches.push({ row, at: start.at, kind: 'in', until: end?.at, hasEndDate });
    }
    if (start && index === 0) punches.push(...breakPunches(reading, start, end));
    if (end) punches.push({ row, at: end.at, kind: 'out' });
    last = end ?? start;
  }
  if (punches.length === 0) throw new RowProblem(msg`The time is missing.`);
  return punches;
}

/** The punches of a row that holds a whole shift, or why none of them is taken. */
export function readShiftRow(reading: RowReading): Punch[] | Message {
  try {
    return punchesOf(reading);
  } catch (error) {
    if (error instanceof RowProblem) return error.detail;
    throw error;
  }
}
