import { isGivenUp } from '../facts/given-up.ts';
import type { Break } from '../facts/interval.ts';
import { LEAVE_COLUMNS, type Leave } from '../facts/leave.ts';
import type { Tx } from '../runtime.ts';
import { readAssignments } from '../schedules/store.ts';
import { addDays, BEGINNING, type DateRange, datesIn } from '../sites/dates.ts';
import type { SiteIndex } from '../sites/site.ts';
import type { LeaveDay, Placement, Records, WorkInterval } from './records.ts';

/** Leave of this type is paid for from the balance. */
const IN_LIEU = 'time-off';

type Owned<Row> = Row & { personId: string };

export async function readPlacements(
  sql: Tx,
  siteIndex: SiteIndex,
  ids: string[],
): Promise<Owned<Placement>[]> {
  const rows = await sql.query<Owned<{ since: number; site: string | null; active: boolean }>>(
    `SELECT person_id AS "personId", date_part('epoch', valid_from) * 1000 AS since, site, active
     FROM placements WHERE person_id = ANY($1::uuid[]) ORDER BY valid_from`,
    [ids],
  );
  return rows.map(({ since, ...placement }) => {
    if (since <= 0) return { ...placement, validFrom: BEGINNING };
    // The day on which someone leaves is still theirs.
    const validFrom = addDays(siteIndex.of(placement.site).dateAt(since), placement.active ? 0 : 1);
    return { ...placement, validFrom };
  });
}

export const toBreaks = (breaks: Break[]): WorkInterval['breaks'] =>
  breaks.map(({ start, end }) => ({
    startAt: Date.parse(start),
    endAt: end === null ? null : Date.parse(end),
  }));

async function readIntervals(
  sql: Tx,
  ids: string[],
  { from, to }: DateRange,
  now: Date,
): Promise<Owned<WorkInterval>[]> {
  // Only the index by person serves these pairs. After an import, with its statistics still old,
  // PostgreSQL would take the one by time, and read everyone's intervals for each few people.
  const rows = await sql.query<Owned<Omit<WorkInterval, 'breaks'> & { breaks: Break[] }>>(
    `SELECT person_id AS "personId", id, site, breaks,
       round(date_part('epoch', in_at) * 1000) AS "inAt",
       round(date_part('epoch', out_at) * 1000) AS "outAt",
       state = 'abandoned' OR (state = 'open' AND ${isGivenUp('i', '$4')}) AS abandoned,
       CASE WHEN corrected THEN 'corrected' WHEN attested THEN 'attested'
         WHEN imported THEN 'imported' ELSE 'punch' END AS source
     FROM unnest($1::uuid[]) who, LATERAL (
       SELECT * FROM intervals WHERE person_id = who
         AND (person_id, in_at) >= (who, ($2::date - 1)::timestamptz)
         AND (person_id, in_at) < (who, ($3::date + 2)::timestamptz) OFFSET 0) i
     WHERE state <> 'removed' AND date BETWEEN $2::date AND $3::date`,
    [[...new Set(ids)], from, to, now],
  );
  return rows.map((row) => ({ ...row, breaks: toBreaks(row.breaks) }));
}

async function readLeave(sql: Tx, ids: string[], range: DateRange): Promise<Owned<LeaveDay>[]> {
  const rows = await sql.query<Leave>(
    `SELECT ${LEAVE_COLUMNS} FROM leaves
     WHERE person_id = ANY($1::uuid[]) AND to_date >= $2::date AND from_date <= $3::date`,
    [ids, range.from, range.to],
  );
  return rows.flatMap(({ personId, type, from, to, startsAtNoon, endsAtNoon }) => {
    return datesIn({ from, to })
      .filter((date) => range.from <= date && date <= range.to)
      .map((date) => ({
        personId,
        date,
        type,
        half: (date === from && startsAtNoon) || (date === to && endsAtNoon),
        startsAtNoon: date === from && startsAtNoon,
        credited: type !== IN_LIEU,
      }));
  });
}

/** Where and when timesheets are read. */
export interface Reading {
  db: Tx;
  siteIndex: SiteIndex;
  now: Date;
}

/** The records of a few people, in a fixed number of queries. */
export async function readRecords(
  { db, siteIndex, now }: Reading,
  ids: string[],
  range: DateRange,
): Promise<Map<string, Records>> {
  const assignments = await readAssignments(db, ids);
  const records = new Map<string, Records>(
    ids.map((id) => [
      id,
      { placements: [], assignments: assignments.get(id) ?? [], intervals: [], leave: [] },
    ]),
  );
  for (const row of await readPlacements(db, siteIndex, ids)) {
    records.get(row.personId)?.placements.push(row);
  }
  for (const row of await readIntervals(db, ids, range, now)) {
    records.get(row.personId)?.intervals.push(row);
  }
  for (const row of await readLeave(db, ids, range)) records.get(row.personId)?.leave.push(row);
  return records;
}
