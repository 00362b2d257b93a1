import type { Tx } from '../runtime.ts';
import { type DateRange, monthOf } from '../sites/dates.ts';
import type { Site } from '../sites/site.ts';
import type { Day } from './day.ts';
import type { Staff } from './staff.ts';

/** One person's month at one site, as it was locked. */
export interface FrozenSheet {
  site: string;
  month: string;
  person: Staff;
  days: Day[];
}

/** What was locked for these people in a run of months, at every site, oldest first. */
export async function readFrozen(
  sql: Tx,
  ids: string[],
  firstMonth: string,
  lastMonth = '9999-12',
): Promise<Map<string, FrozenSheet[]>> {
  const rows = await sql.query<Staff & { site: string; month: string; days: string }>(
    `SELECT person_id AS id, name, employee_number AS "employeeNumber", department,
       site_key AS site, month, days
     FROM frozen_sheets
     WHERE person_id = ANY($1::uuid[]) AND month BETWEEN $2 AND $3 ORDER BY month, site_key`,
    [ids, firstMonth, lastMonth],
  );
  const sheets = new Map<string, FrozenSheet[]>();
  for (const { site, month, days, ...person } of rows) {
    const sheet = { site, month, person, days: JSON.parse(days) as Day[] };
    sheets.set(person.id, [...(sheets.get(person.id) ?? []), sheet]);
  }
  return sheets;
}

/** The same for the months of a range, with no query where none of these sites has locked any. */
export async function readFrozenWithin(
  sql: Tx,
  ids: string[],
  sites: Site[],
  { from, to }: DateRange,
): Promise<Map<string, FrozenSheet[]>> {
  const anyLocked = sites.some(({ locked }) => locked && locked.from <= to && from <= locked.to);
  return anyLocked ? readFrozen(sql, ids, monthOf(from), monthOf(to)) : new Map();
}

export const linesOf = (sheets: FrozenSheet[] = []): Day[] =>
  ([] as Day[]).concat(...sheets.map((sheet) => sheet.days));

/** The name, number and department with which a line was locked. */
export const lockedAs = (
  sheets: FrozenSheet[],
  { site, date }: Pick<Day, 'site' | 'date'>,
): Staff | undefined =>
  sheets.find((sheet) => sheet.site === site && sheet.month === monthOf(date))?.person;
