import type { AuditRow } from '@muster/service-kit/audit';
import { isIP } from 'node:net';
import type { Sql } from '@muster/service-kit/database';
import { ApiError, searchText } from '@muster/service-kit/http';
import { z } from 'zod';
import { startOfDay, timeZoneField } from './days.ts';
import type { AuditSource } from './entry.ts';

const MOST_PEOPLE = 200;

const moment = z.union([z.iso.date(), z.iso.datetime({ offset: true })], {
  error: 'Give a date like 2026-03-02, or a time like 2026-03-02T08:00:00Z.',
});

export const filterQuery = z.object({
  'filter[action]': z.string().max(100).optional().describe('One of `meta.actions`.'),
  'filter[person]': z.guid().toLowerCase().optional().describe('As the actor or as the target.'),
  'filter[search]': searchText
    .optional()
    .describe("A person's name, a network address, or the id of an actor or a target."),
  'filter[from]': moment.optional(),
  'filter[to]': moment.optional().describe('A date is included, and a time is not.'),
  timeZone: timeZoneField,
});

/** SQL, with a `?` for its value. Without a value it does not apply. */
type Test = [sql: string, value: unknown];

export interface Conditions {
  tests: Test[];
  /** Only entries with one of these as the actor or the target. */
  parties: string[] | undefined;
}

async function partiesFor(source: AuditSource, search: string): Promise<string[]> {
  const people = await source.findPeople(search, MOST_PEOPLE + 1);
  if (people.length <= MOST_PEOPLE) return [...people, search];
  const detail = `More than ${MOST_PEOPLE} people match this search. Type more of the name.`;
  throw new ApiError(400, 'search_too_wide', detail, { source: { parameter: 'filter[search]' } });
}

export async function conditionsOf(
  source: AuditSource,
  query: z.infer<typeof filterQuery>,
): Promise<Conditions> {
  const instant = (given: string | undefined, days: number): Date | undefined => {
    if (given === undefined) return undefined;
    return given.includes('T') ? new Date(given) : startOfDay(given, query.timeZone, days);
  };
  const { 'filter[search]': search = '', 'filter[person]': person } = query;
  const address = isIP(search) ? search.toLowerCase() : undefined;
  const found = search && !address ? await partiesFor(source, search) : undefined;
  return {
    parties: person ? [person] : found,
    tests: [
      ['action = ?', query['filter[action]']],
      ['at >= ?', instant(query['filter[from]'], 0)],
      ['at < ?', instant(query['filter[to]'], 1)],
      ['address = ?', address],
      ['(actor_id = ANY (?) OR target_id = ANY (?))', person && found],
    ],
  };
}

const COLUMNS = `id, at, action, actor_type AS "actorType", actor_id AS "actorId",
  target_id AS "targetId", session_id AS "sessionId", acr, address, user_agent AS "userAgent", detail`;

/** Newest first, from behind the entry with the id `after`. */
export function readRows(
  sql: Sql,
  { tests, parties }: Conditions,
  after: string | undefined,
  most: number,
): Promise<AuditRow[]> {
  // The order of whichever indexes serve the query.
  const key = parties ? ['position'] : ['at', 'position'];
  const cursor = key.map((column) => `(SELECT ${column} FROM audit_log WHERE id = ?::uuid)`);
  const behind: Test = [`(${key.join()}) < (${cursor.join()})`, after];
  const given = [...tests, behind].filter(([, value]) => value !== undefined);
  const values = [most, ...given.map(([, value]) => value)];
  const numbered = given.map(([test], index) => test.replaceAll('?', () => `$${index + 2}`));
  const order = `ORDER BY ${key.map((column) => `${column} DESC`).join()} LIMIT $1`;
  const where = (first: string): string =>
    `FROM audit_log WHERE ${[first, ...numbered].join(' AND ')} ${order}`;
  if (!parties) return sql.query(`SELECT ${COLUMNS} ${where('true')}`, values);

  // With one OR, the planner may walk the whole log in search of a quiet person.
  const newest = ['actor_id', 'target_id'].map(
    (side) => `(SELECT position ${where(`${side} = party`)})`,
  );
  return sql.query(
    `SELECT ${COLUMNS} FROM audit_log WHERE position = ANY (ARRAY(
       SELECT DISTINCT position FROM unnest($${values.length + 1}::text[]) AS party,
       LATERAL (${newest.join(' UNION ALL ')}) AS entry ${order})) ${order}`,
    [...values, parties],
  );
}
