import type { Tx } from '../runtime.ts';
import type { Fact } from './fact.ts';
import type { Interval } from './interval.ts';

/** Selects an {@link Interval} from `intervals i`. */
export const INTERVAL_COLUMNS = `
  i.id, i.person_id AS "personId", i.site, i.time_zone AS "timeZone", i.date::text AS date,
  i.in_at AS "inAt", i.out_at AS "outAt", i.abandon_at AS "abandonAt", i.state, i.breaks,
  i.corrected, i.attested, i.imported, i.in_seq AS "inSeq", i.out_seq AS "outSeq"`;

/** Selects a {@link Fact} from `facts f`. */
export const FACT_COLUMNS = `
  f.person_id AS "personId", f.seq, f.kind, f.subject_id AS "subjectId", f.at,
  f.recorded_at AS "recordedAt", f.source, f.actor_id AS "actorId", f.site, f.address,
  f.user_agent AS "userAgent", f.remarks, f.acr, f.amr, f.auth_time AS "authTime",
  f.session_id AS "sessionId", f.client_id AS "clientId", f.presence, f.detail,
  f.idempotency_key AS "idempotencyKey", f.previous_hash AS "previousHash", f.hash`;

export async function readInterval(sql: Tx, id: string): Promise<Interval | undefined> {
  const text = `SELECT ${INTERVAL_COLUMNS} FROM intervals i WHERE i.id = $1::uuid`;
  return (await sql.query<Interval>(text, [id]))[0];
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
    `SELECT ${FACT_COLUMNS} FROM facts f
     WHERE f.person_id = $1::uuid AND f.subject_id = $2::uuid ORDER BY f.seq`,
    [personId, subjectId],
  );
}
