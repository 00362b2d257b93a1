import { setImmediate as breathe } from 'node:timers/promises';
import { DAY } from '@muster/service-kit/time';
import { dateOrders, findDateOrder, parseDateTime, type DateOrder } from '@muster/tables/dates';
import { quote, readOptions, readTable, type Source, type TableRecord } from '@muster/tables/read';
import type { ReportProgress } from '@muster/tables/upload';
import { z } from 'zod';
import type { PunchKind } from '../facts/fact.ts';
import type { Site } from '../sites/site.ts';
import { instantFinder, REPEATED_HOURS } from './instants.ts';
import { CLOCK_LOG, kindOf, punchLayout, type PunchField } from './layout.ts';
import { numberFinder, type NumberedPerson } from './numbers.ts';

export const punchReadOptions = readOptions.extend({
  dateOrder: z.enum(dateOrders).optional().describe('For dates such as 03/04/2026'),
  repeatedHour: z
    .enum(REPEATED_HOURS)
    .optional()
    .describe('For local times in the hour that occurs twice when the clocks go back'),
  alternate: z
    .stringbool()
    .optional()
    .describe("Ignore directions: each person's punches are in and out by turns"),
});

export interface Punch {
  row: number;
  at: number;
  /** Absent where punches alternate. */
  kind: PunchKind | undefined;
  /** On a check-in, the check-out of the same row. The two go in together or not at all. */
  until?: number;
}

export type Refuse = (row: number, message: string) => void;

interface Reading {
  site: Site;
  now: Date;
  people: NumberedPerson[];
  options: z.output<typeof punchReadOptions>;
  refuse: Refuse;
  report: ReportProgress;
}

/** A punch as the file spells it. */
interface Entry extends Pick<Punch, 'row' | 'kind'> {
  person: NumberedPerson;
  text: string;
  /** The start of a shift that is written on one row with one date, which may end a day later. */
  notBefore?: string;
}

const TIME_ALONE = /^\d{1,2}[:h.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?![\d./-]{2,}\s)(?:\D.{0,12})?$/;
const BATCH = 5000;

/** A dash stands for a punch that was not made. */
const isTime = (cell: string | undefined): cell is string => /[^\s\p{Pd}]/u.test(cell ?? '');

function withDate(date: string | undefined, time: string | undefined): string {
  if (!date || !time || !TIME_ALONE.test(time)) return time ?? date ?? '';
  return `${date.replace(/[ T]0?0:00(?::00)?$/, '')} ${time}`;
}

function entriesOf(
  { row, values }: TableRecord<PunchField>,
  person: NumberedPerson,
  { isClockLog, alternate }: { isClockLog: boolean; alternate: boolean },
): Entry[] | string {
  const { date, time, direction } = values;
  if (values.in && values.in === values.out) {
    return 'The shift ends when it starts. If it lasted 24 hours, write the date with its end.';
  }
  if (values.in ?? values.out) {
    const entries: Entry[] = [];
    const start = isTime(values.in) && withDate(date, values.in);
    if (start) entries.push({ row, person, kind: 'in', text: start });
    if (isTime(values.out)) {
      const end: Entry = { row, person, kind: 'out', text: withDate(date, values.out) };
      entries.push(start && TIME_ALONE.test(values.out) ? { ...end, notBefore: start } : end);
    }
    return entries.length > 0 ? entries : 'The time is missing.';
  }
  const text = withDate(date, time);
  if (!text) return 'The time is missing.';
  if (alternate) return [{ row, person, kind: undefined, text }];
  if (!direction) return 'The direction is missing. Write in or out.';
  const kind = kindOf(direction, isClockLog);
  return kind ? [{ row, person, kind, text }] : `${quote(direction)} is neither in nor out.`;
}

function instantOf(
  { text, notBefore }: Entry,
  order: DateOrder,
  find: ReturnType<typeof instantFinder>,
): number | string {
  const time = parseDateTime(text, order);
  if (!time) return 'is not a date with a time of day, or no such date exists.';
  const start = notBefore === undefined ? undefined : parseDateTime(notBefore, order);
  return find(start && time.wall < start.wall ? { ...time, wall: time.wall + DAY } : time);
}

/** Each person's punches, in the file's order. Rows that make no sense go to `refuse`. */
export async function readPunches(
  file: Buffer,
  { site, now, people, options, refuse, report }: Reading,
): Promise<{ source: Source; repeated: number; punches: Map<NumberedPerson, Punch[]> }> {
  const alternate = options.alternate ?? false;
  const { source, batches } = await readTable(file, punchLayout(alternate), options);
  const isClockLog = source.format === CLOCK_LOG;
  const findPerson = numberFinder(people, isClockLog);
  const isShiftSheet = ['in', 'out'].every((name) => source.columns.some((c) => c.field === name));

  const entries: Entry[] = [];
  let rows = 0;
  for await (const batch of batches()) {
    for (const record of batch) {
      const { employeeNumber, time, in: start, out: end } = record.values;
      // A sheet with a row for each day has rows for the days off too: empty, dashes or zeros.
      const isDayOff = start === end && !/[1-9]/.test(start ?? '');
      if (isShiftSheet && !record.problem && !time && isDayOff) continue;
      const person =
        record.problem ??
        (employeeNumber ? findPerson(employeeNumber) : 'The employee number is missing.');
      const found =
        typeof person === 'string' ? person : entriesOf(record, person, { isClockLog, alternate });
      if (typeof found === 'string') refuse(record.row, found);
      else entries.push(...found);
    }
    report({ stage: 'reading', done: (rows += batch.length) });
  }

  const order = options.dateOrder ?? findDateOrder(entries);
  let repeated = 0;
  const findInstant = instantFinder(site, now, () => {
    repeated += 1;
    return options.repeatedHour;
  });
  const punches = new Map<NumberedPerson, Punch[]>();
  let refusedRow = 0;
  for (const [index, entry] of entries.entries()) {
    if (index % BATCH === 0) {
      report({ stage: 'reading', done: rows });
      await breathe();
    }
    const { row, kind, person, text } = entry;
    const at = instantOf(entry, order, findInstant);
    const own = punches.get(person) ?? [];
    const start = own.at(-1)?.row === row ? own.at(-1) : undefined;
    if (row === refusedRow) continue;
    if (typeof at === 'string' || (start && at <= start.at)) {
      refuse(row, `${quote(text)} ${typeof at === 'string' ? at : 'is not after the check-in.'}`);
      refusedRow = row;
      if (start) own.pop();
    } else {
      if (start) start.until = at;
      own.push({ row, at, kind });
    }
    if (own.length > 0) punches.set(person, own);
    else punches.delete(person);
  }
  return { source, repeated, punches };
}
