import { setImmediate as breathe } from 'node:timers/promises';
import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { findDateOrder, type DateOrder, type WrittenTime } from '@muster/tables/dates';
import { FileError, type Source, type Table } from '@muster/tables/read';
import type { ReportProgress } from '@muster/tables/upload';
import type { Calendar } from '../calendar.ts';
import type { Findings } from '../findings.ts';
import { unitOfBreaks } from './break-length.ts';
import { isBlank, noTime, parseTime, withDate } from './cells.ts';
import { kindOfWord } from './direction-words.ts';
import { settleDirections, type Written } from './directions.ts';
import { SHIFT_FIELDS, type PunchField, type Values } from './headers.ts';
import { instantFinder } from './instants.ts';
import { CLOCK_LOG, hasField, isShiftSheet, readPunchTable } from './layout.ts';
import { nameChecker } from './names.ts';
import { numberFinder, type Found, type NumberedPerson } from './numbers.ts';
import type { PunchReadOptions } from './options.ts';
import { readShiftRow } from './shift-row.ts';
import { describeOtherTotals, otherTotalOf, type OtherTotal } from './totals.ts';

interface Reading {
  now: Date;
  people: NumberedPerson[];
  /** Of the people whom the file turns out to be about. */
  readCalendars: (ids: string[]) => Promise<Map<string, Calendar>>;
  options: PunchReadOptions;
  findings: Findings;
  report: ReportProgress;
}

/** A row as the file spells it: a punch's time and direction, or the cells of a whole shift. */
interface Entry {
  row: number;
  person: NumberedPerson;
  text: string;
  direction?: string | undefined;
  shift?: Values;
}

const BATCH = 5000;

function personFinder(source: Source, { people, findings }: Reading) {
  const findPerson = numberFinder(people, source.format === CLOCK_LOG, findings.note);
  const checkName = nameChecker(people);
  const warned = new Set<NumberedPerson>();
  return (row: number, values: Values): Found => {
    const { employeeNumber, name, givenName, familyName } = values;
    if (!employeeNumber) return { problem: msg`The employee number is missing.` };
    const person = findPerson(employeeNumber);
    if ('problem' in person || !(name ?? givenName ?? familyName)) return person;
    const clash = checkName([givenName, familyName ?? name].filter(Boolean).join(' '), person);
    if (clash?.refuses) return { problem: clash.message };
    if (clash && !warned.has(person)) {
      warned.add(person);
      findings.warn('other-name', row, person, () => clash.message);
    }
    return person;
  };
}

async function readEntries(
  { source, batches }: Table<PunchField>,
  reading: Reading,
): Promise<Entry[]> {
  const { findings, report } = reading;
  const findPerson = personFinder(source, reading);
  const hasShifts = isShiftSheet(source);
  if (!hasShifts && SHIFT_FIELDS.some((field) => hasField(source, field))) {
    const message = msg`Breaks and end dates are read only beside columns for the check-in and the check-out.`;
    throw new FileError('columns_unclear', message, { row: source.headerRow, source });
  }

  const entries: Entry[] = [];
  let rows = 0;
  for await (const batch of batches()) {
    for (const { row, values, problem } of batch) {
      const { date, time, direction } = values;
      // A sheet with a row for each day has rows for the days off too: empty, dashes or zeros.
      const isDayOff =
        hasShifts &&
        values.in === values.out &&
        ![values.in, values.secondIn, values.secondOut].some((cell = '') => /[1-9]/.test(cell)) &&
        !(values.in?.includes('0') && !isBlank(values.endDate) && values.endDate !== date);
      if (isDayOff && !problem && isBlank(time)) continue;
      const person = problem ? { problem } : findPerson(row, values);
      const shiftStart = values.in ?? values.out ?? values.secondIn;
      const text = withDate(date, shiftStart ?? time);
      if ('problem' in person) findings.refuse(row, person.problem);
      else if (shiftStart) entries.push({ row, person, text, shift: values });
      else if (text) entries.push({ row, person, text, direction });
      else findings.refuse(row, msg`The time is missing.`);
    }
    report({ stage: 'reading', done: (rows += batch.length) });
  }
  return entries;
}

function* datesOf(entries: Entry[]): Generator<{ row: number; text: string }> {
  for (const entry of entries) {
    yield entry;
    const { row, shift } = entry;
    if (shift) yield { row, text: shift.endDate ?? shift.out ?? '' };
  }
}

function* shiftsOf(entries: Entry[]): Generator<Values> {
  for (const { shift } of entries) if (shift) yield shift;
}

function readPunchRow(
  { row, text, direction = '' }: Entry,
  { order, alternate }: { order: DateOrder; alternate: boolean },
  instantOf: (time: WrittenTime, text: string) => number | Message,
): Written['punches'] | Message {
  const time = parseTime(text, order);
  const at = time ? instantOf(time, text) : noTime(text);
  if (typeof at !== 'number') return at;
  const kind = alternate ? undefined : kindOfWord(direction);
  return [
    kind || alternate ? { row, at, kind } : { row, at, kind, written: direction.normalize('NFKC') },
  ];
}

/** Each person's punches, in the file's order. Rows that make no sense are refused. */
export async function readPunches(
  file: Buffer,
  reading: Reading,
): Promise<{ source: Source; repeated: number; people: Map<NumberedPerson, Written> }> {
  const { now, options, findings, report } = reading;
  const alternate = Boolean(options.alternate) || options.directions === 'alternate';
  const table = await readPunchTable(file, options, alternate);
  const { source } = table;
  const entries = await readEntries(table, reading);
  const order = options.dateOrder ?? findDateOrder(datesOf(entries));
  const breakUnit = unitOfBreaks(shiftsOf(entries), source);
  const calendars = await reading.readCalendars([
    ...new Set(entries.map(({ person }) => person.id)),
  ]);

  let repeated = 0;
  const findInstant = instantFinder(now, () => {
    repeated += 1;
    return options.repeatedHour;
  });
  const people = new Map<NumberedPerson, Written>();
  const otherTotals: OtherTotal[] = [];
  for (const [index, entry] of entries.entries()) {
    if (index % BATCH === 0) {
      report({ stage: 'reading', done: entries.length });
      await breathe();
    }
    const { row, person, shift: values } = entry;
    const calendar = calendars.get(person.id) as Calendar;
    const instantOf = (time: WrittenTime, text: string): number | Message =>
      findInstant(time, text, calendar);
    const found = values
      ? readShiftRow({ row, values, order, breakUnit, instantOf })
      : readPunchRow(entry, { order, alternate }, instantOf);
    if (!Array.isArray(found)) {
      findings.refuse(row, found);
      continue;
    }
    if (values?.total) otherTotals.push(...otherTotalOf(found, values.total));
    if (!people.get(person)?.punches.push(...found))
      people.set(person, { calendar, punches: found });
  }
  if (otherTotals[0]) findings.note(describeOtherTotals(otherTotals[0], otherTotals.length));

  if (!alternate) {
    const given = options.directions ?? (isShiftSheet(source) ? 'as-written' : undefined);
    settleDirections([...people.values()], source, given, findings);
  }
  return { source, repeated, people };
}
