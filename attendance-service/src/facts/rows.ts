import type { Tx } from '../runtime.ts';
import { fromDateColumn } from '../sites/dates.ts';
import type { Fact } from './fact.ts';
import type { Interval } from './interval.ts';

/** Selects an {@link Interval} from `intervals i`. */
export const INTERVAL_COLUMNS = `
  i.id, i.person_id AS "personId", i.site, i.time_zone AS "timeZone", i.date::text AS date,
  i.in_at AS "inAt", i.out_at AS "outAt", i.abandon_at AS "abandonAt", i.state, i.breaks,
  i.corrected, i.attested, i.imported, i.in_seq AS "inSeq", i.out_seq AS "outSeq"`;

/** Selects a {@link Fact} as it is stored. Prisma would read a NULL `amr` as `[]`, hiding a change. */
export const FACT_COLUMNS = `
  person_id AS "personId", seq, kind, subject_id AS "subjectId", at, recorded_at AS "recordedAt",
  source, actor_id AS "actorId", site, address, user_agent AS "userAgent", remarks, acr, amr,
  auth_time AS "authTime", session_id AS "sessionId", client_id AS "clientId", presence, detail,
  idempotency_key AS "idempotencyKey", previous_hash AS "previousHash", hash`;

export async function readInterval(sql: Tx, id: string): Promise<Interval | undefined> {
  const omit = { remindAt: true, remindedAt: true } as const;
  const row = await sql.prisma.interval.findUnique({ where: { id }, omit });
  return row ? ({ ...row, date: fromDateColumn(row.date) } as Interval) : undefined;
}

/** A person's intervals that could touch a span of time, and the open one, oldest first. */
export function readIntervalsAround(
  sql: Tx,
  personId: string,
  from: Date,
  to: Date,
): Promise<Interval[]> {
  return sql.query<Interval>(
    `SELECT ${INTERVAL_COLUMNS} FROM intervals i
     WHERE i.person_id = $1::uuid AND i.state <> 'removed' AND (i.state = 'open'
       OR i.in_at BETWEEN $2::timestamptz - interval '49 hours' AND $3::timestamptz + interval '49 hours')
     ORDER BY i.in_at, i.in_seq`,
    [personId, from, to],
  );
}

/** Everything that was recorded about one interval or leave, in order. */
export function readFactsAbout(sql: Tx, personId: string, subjectId: string): Promise<Fact[]> {
  return sql.query<Fact>(
    `SELECT ${FACT_COLUMNS} FROM facts WHERE person_id = $1 AND subject_id = $2 ORDER BY seq`,
    [personId, subjectId],
  );
}
