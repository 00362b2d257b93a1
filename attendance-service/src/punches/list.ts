import { type Bind, escapeLike, parameters } from '@muster/service-kit/database';
import { afterInstant, pageQuery, searchText } from '@muster/service-kit/http';
import { z } from 'zod';
import { isGivenUp } from '../facts/given-up.ts';
import { STATES } from '../facts/interval.ts';
import { INTERVAL_COLUMNS } from '../facts/rows.ts';
import { searchPeople, type PersonTest } from '../people/search.ts';
import type { Tx } from '../runtime.ts';
import { dateSchema } from '../sites/dates.ts';
import { selectProof, type ShownInterval } from './resource.ts';
import { MAX_BREAKS } from './rules.ts';

export const ownQuery = z.object({
  ...pageQuery,
  'page[after]': afterInstant,
  'filter[from]': dateSchema.optional().describe("The site's date at check-in."),
  'filter[to]': dateSchema.optional().describe('Included.'),
  'filter[state]': z.enum(STATES).optional().describe('By default, all but `removed`.'),
  'filter[site]': z.string().max(200).optional(),
  'filter[search]': searchText
    .optional()
    .describe("Part of a name or employee number; in one person's list, of a remark."),
});

export const listQuery = ownQuery.extend({ 'filter[person]': z.guid().optional() });

const isBreakOf = (interval: string): string => `subject_id = ${interval}.id
  AND kind IN ('break_start', 'break_end')
  AND seq BETWEEN ${interval}.in_seq AND coalesce(${interval}.out_seq, ${interval}.in_seq + ${2 * MAX_BREAKS})`;

const SHOWN = `${INTERVAL_COLUMNS}, p.name AS "personName", p.employee_number AS "employeeNumber",
  ${selectProof('in_seq')} AS "inProof", ${selectProof('out_seq')} AS "outProof",
  NOT p.active AS deactivated,
  CASE WHEN i.breaks <> '[]' THEN ARRAY(SELECT remarks FROM facts
    WHERE person_id = i.person_id AND ${isBreakOf('i')} AND remarks <> '' ORDER BY seq)
  END AS "breakRemarks"`;

export async function showInterval(sql: Tx, id: string): Promise<ShownInterval | undefined> {
  const text = `SELECT ${SHOWN} FROM intervals i JOIN people p ON p.id = i.person_id WHERE i.id = $1`;
  return (await sql.query<ShownInterval>(text, [id]))[0];
}

const FEW = 100;

interface Whose {
  person: string | undefined;
  reportsOf: string | null;
  named: PersonTest | undefined;
}

const peopleFilter = ({ person, reportsOf, named }: Whose, bind: Bind): string =>
  [person && `id = ${bind(person)}`, reportsOf && `manager_id = ${bind(reportsOf)}`, named?.(bind)]
    .filter(Boolean)
    .join(' AND ');

/** The ids of the people asked for, unless they are many. */
async function fewPeople(sql: Tx, whose: Whose): Promise<string[] | undefined> {
  const { values, bind } = parameters();
  const filter = peopleFilter(whose, bind);
  if (!filter) return undefined;
  const rows = await sql.query<{ id: string }>(
    `SELECT id FROM people p WHERE ${filter} LIMIT ${FEW + 1}`,
    values,
  );
  return rows.length > FEW ? undefined : rows.map(({ id }) => id);
}

/**
 * A punch from before its site was set up has the key as the directory spelt it. This is a loose
 * index scan, where `lower(site)` would read every row.
 */
async function spellingsOf(sql: Tx, key: string): Promise<string[]> {
  const rows = await sql.query<{ site: string }>(
    `WITH RECURSIVE used AS (
       SELECT min(site) AS site FROM intervals
       UNION ALL SELECT (SELECT min(site) FROM intervals WHERE site > used.site)
       FROM used WHERE site IS NOT NULL)
     SELECT site FROM used WHERE lower(site) = lower($1)`,
    [key],
  );
  return rows.map(({ site }) => site);
}

/** One row more than a page, newest first. */
export async function listIntervals(
  sql: Tx,
  query: z.output<typeof listQuery>,
  { reportsOf, now }: { reportsOf: string | null; now: Date },
): Promise<ShownInterval[]> {
  const { values, bind } = parameters();
  const { 'filter[person]': person, 'filter[site]': site, 'filter[state]': state } = query;
  const { 'filter[from]': from, 'filter[to]': to, 'page[after]': last } = query;
  const search = query['filter[search]'];
  const named = search && !person ? await searchPeople(sql, search) : undefined;
  const whose = { person, reportsOf, named };

  const givenUp = (): string => isGivenUp('intervals', bind(now));
  const where = [state ? 'true' : `state <> 'removed'`];
  if (state === 'open') where.push(`state = 'open' AND NOT ${givenUp()}`);
  else if (state === 'abandoned') {
    where.push(`(state = 'abandoned' OR state = 'open' AND ${givenUp()})`);
  } else if (state) where.push(`state = ${bind(state)}`);
  if (site) {
    const [first = site, ...others] = await spellingsOf(sql, site);
    where.push(`site IN (${[first, ...others].map((key) => bind(key)).join()})`);
  }
  // The bounds on the instant change no result; they let the index skip to the dates.
  if (from) where.push(`date >= ${bind(from)}::date AND in_at >= ${bind(from)}::date - 1`);
  if (to) where.push(`date <= ${bind(to)}::date AND in_at < ${bind(to)}::date + 2`);
  if (last) where.push(`(in_at, id) < (${bind(last.at)}, ${bind(last.id)})`);
  if (person && search) {
    const pattern = bind(`%${escapeLike(search)}%`);
    const says = (
      which: string,
    ): string => `EXISTS (SELECT FROM facts WHERE person_id = intervals.person_id
      AND ${which} AND remarks ILIKE ${pattern})`;
    where.push(`(${says('seq IN (in_seq, out_seq)')} OR ${says(isBreakOf('intervals'))})`);
  }

  const few = person && !reportsOf ? [person] : await fewPeople(sql, whose);
  if (!few && (reportsOf || search)) {
    where.push(`person_id IN (SELECT id FROM people p WHERE ${peopleFilter(whose, bind)})`);
  }
  const newest = `ORDER BY in_at DESC, id DESC LIMIT ${bind(query['page[size]'] + 1)}`;
  const matching = `SELECT * FROM intervals WHERE ${where.join(' AND ')}`;
  // For a few people, each one's newest are far quicker to find than theirs among everyone's.
  const chosen = few
    ? `SELECT theirs.* FROM unnest(${bind(few)}::uuid[]) who,
         LATERAL (${matching} AND person_id = who ${newest}) theirs ${newest}`
    : `${matching} ${newest}`;
  return sql.query<ShownInterval>(
    `SELECT ${SHOWN} FROM (${chosen}) i JOIN people p ON p.id = i.person_id
     ORDER BY i.in_at DESC, i.id DESC`,
    values,
  );
}
