import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import type { Context } from '../context.ts';
import type { Head, PunchKind } from '../facts/fact.ts';
import type { Interval } from '../facts/interval.ts';
import { INTERVAL_COLUMNS } from '../facts/rows.ts';
import type { Site } from '../sites/site.ts';
import { selectProof, type Proof } from './resource.ts';

/** The stored state that a person's next punch depends on. */
export interface PunchState {
  head: Head;
  person: { personName: string; employeeNumber: string | null };
  site: Site;
  /** The directory's key, for a site that is not set up yet. */
  siteKey: string | null;
  /** The open interval, or else the last. */
  latest: Interval | undefined;
  inProof: Proof | null;
  /** The fact that an earlier request with the same idempotency key made. */
  repeats: number | null;
}

export interface PunchRequest {
  personId: string;
  kind: PunchKind;
  idempotencyKey?: string | undefined;
}

interface Row extends Interval {
  personName: string;
  employeeNumber: string | null;
  personSite: string | null;
  seq: number | null;
  hash: string | null;
  inProof: Proof | null;
  repeats: number | null;
}

const REPEATS =
  '(SELECT seq FROM facts WHERE person_id = $1::uuid AND kind = $2 AND idempotency_key = $3)';

const reading = ({ kind, idempotencyKey }: PunchRequest): string => `
  SELECT p.name AS "personName", p.employee_number AS "employeeNumber", p.site AS "personSite",
    c.seq, c.hash, ${INTERVAL_COLUMNS},
    ${kind === 'in' ? 'NULL' : selectProof('in_seq')} AS "inProof",
    ${idempotencyKey ? REPEATS : 'NULL'} AS repeats
  FROM people p
  LEFT JOIN chains c ON c.person_id = p.id
  LEFT JOIN LATERAL (
    (SELECT * FROM intervals WHERE person_id = $1::uuid AND state = 'open')
    UNION ALL
    (SELECT * FROM intervals WHERE person_id = $1::uuid AND state <> 'removed'
     ORDER BY in_at DESC, id DESC LIMIT 1)
    LIMIT 1
  ) i ON true
  WHERE p.id = $1::uuid AND p.active`;

/** One round trip, unless the person is newer than the copy of the directory. */
export async function readPunchState(context: Context, asked: PunchRequest): Promise<PunchState> {
  const { personId, kind, idempotencyKey } = asked;
  const text = reading(asked);
  const values = idempotencyKey ? [personId, kind, idempotencyKey] : [personId];
  let [row] = await context.db.lookUp<Row>(text, values);
  if (!row) {
    await context.directory.sync();
    [row] = await context.db.lookUp<Row>(text, values);
  }
  if (!row) throw new ApiError(403, 'not_active', msg`This person is not active in the directory.`);

  const { personName, employeeNumber, personSite, seq, hash, inProof, repeats, ...latest } = row;
  const site = (await context.sites.cached()).of(personSite);
  return {
    head: { personId, seq: seq ?? 0, hash: hash ?? '' },
    person: { personName, employeeNumber },
    site,
    siteKey: site.key ?? personSite,
    latest: latest.id ? latest : undefined,
    inProof,
    repeats,
  };
}
