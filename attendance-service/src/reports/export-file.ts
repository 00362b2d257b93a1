import { Readable } from 'node:stream';
import { type Column, csvDialects, mediaTypes, writeCsv, writeXlsx } from '@muster/tables/write';
import { z } from 'zod';
import { LEAVE_TYPES } from '../facts/leave.ts';
import { monthOf } from '../sites/dates.ts';
import { type Day, FLAGS, totalOf } from '../timesheets/day.ts';
import type { Sheet } from '../timesheets/sheets.ts';
import type { Staff } from '../timesheets/staff.ts';

export const formatQuery = z.object({
  format: z.enum(['json', 'csv', 'xlsx']).default('json'),
  per: z.enum(['day', 'month']).default('day').describe('One row for each person and this'),
  dialect: z.enum(csvDialects).default('standard').describe('Of CSV'),
});
export type Format = z.output<typeof formatQuery>;

export const exportTypes = { ...mediaTypes, json: 'application/json' };

interface Row {
  person: Staff;
  day: Day;
}

/** One line for each month and site, dated on its first day. */
function byMonth(days: Day[]): Day[] {
  const groups = new Map<string, [Day, ...Day[]]>();
  for (const day of days) {
    const key = monthOf(day.date) + day.site;
    const group = groups.get(key);
    if (group) group.push(day);
    else groups.set(key, [day]);
  }
  return [...groups.values()].map((group) => ({
    ...group[0],
    ...totalOf(group),
    flags: FLAGS.filter((flag) => group.some((day) => day.flags.includes(flag))),
    adjusts: null,
  }));
}

const MINUTES = [
  'worked',
  'night',
  'holiday',
  'overtime',
  'sunday',
  'leave',
  'break',
  'target',
  'balance',
] as const;

const camelCase = (key: string): string =>
  key.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

const columns: Column<Row>[] = [
  { header: 'employeeNumber', value: ({ person }) => person.employeeNumber, width: 17 },
  { header: 'name', value: ({ person }) => person.name, width: 26 },
  { header: 'department', value: ({ person }) => person.department, width: 16 },
  { header: 'site', value: ({ day }) => day.site },
  { header: 'date', value: ({ day }) => day.date, date: true, width: 12 },
  ...MINUTES.map((name) => ({
    header: `${name}Minutes`,
    value: ({ day }: Row) => day[`${name}Minutes`],
  })),
  ...LEAVE_TYPES.map((type) => ({
    header: `${camelCase(type)}Minutes`,
    value: ({ day }: Row) => day.leaveByType[type] ?? 0,
  })),
  ...(['worked', 'overtime', 'balance'] as const).map((name) => ({
    header: `${name}Hours`,
    // Exact, so that a spreadsheet's sum is that of the minutes. It shows two decimals.
    value: ({ day }: Row) => day[`${name}Minutes`] / 60,
    decimals: 2,
  })),
  { header: 'flags', value: ({ day }) => day.flags.join(' '), width: 24 },
  { header: 'adjusts', value: ({ day }) => day.adjusts, date: true, width: 12 },
];

function toJson(row: Row): string {
  const object: Record<string, unknown> = {};
  for (const { header, value, decimals } of columns) {
    object[header] = decimals ? Number(Number(value(row)).toFixed(decimals)) : value(row);
  }
  object.flags = row.day.flags;
  return JSON.stringify(object);
}

/** Sheets are pulled only as fast as the file is read. */
export function writeExport(
  batches: AsyncIterable<Sheet[]> | Sheet[][],
  { format, per, dialect }: Format,
): Readable {
  const rowsOf = (sheets: Sheet[]): Row[] =>
    sheets.flatMap(({ days, personOn }) =>
      (per === 'day' ? days : byMonth(days)).map((day) => ({ person: personOn(day), day })),
    );

  async function* rows(): AsyncGenerator<Row> {
    for await (const sheets of batches) yield* rowsOf(sheets);
  }

  async function* json(): AsyncGenerator<string> {
    let started = false;
    for await (const sheets of batches) {
      const lines = rowsOf(sheets).map(toJson);
      if (lines.length === 0) continue;
      yield (started ? ',\n' : '[\n') + lines.join(',\n');
      started = true;
    }
    yield started ? '\n]\n' : '[]\n';
  }

  if (format === 'json') return Readable.from(json(), { objectMode: false });
  return format === 'csv'
    ? writeCsv({ columns, rows: rows(), dialect })
    : writeXlsx({ columns, rows: rows(), sheetName: 'Timesheet' });
}
