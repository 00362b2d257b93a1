import type { Break, Interval } from '../facts/interval.ts';
import type { LeaveDetail } from '../facts/leave.ts';
import type { Tx } from '../runtime.ts';

export const KINDS = ['correction', 'leave'] as const;
export const STATUSES = ['pending', 'approved', 'refused', 'withdrawn', 'cancelled'] as const;
export type Status = (typeof STATUSES)[number];

export interface Times {
  inAt: string;
  outAt: string | null;
  breaks: Break[];
}

export interface CorrectionDetail {
  action: 'add' | 'change' | 'remove';
  site: string | null;
  timeZone: string;
  /** Only what is to change, so that the rest stays exactly as it is. */
  wanted: Partial<Times>;
  before: Times | null;
  after: Times | null;
}

interface Common {
  id: string;
  personId: string;
  personName: string;
  status: Status;
  from: string;
  to: string;
  reason: string | null;
  requestedBy: string;
  requestedByName: string;
  requestedAt: Date;
  decidedBy: string | null;
  decidedByName: string | null;
  decidedAt: Date | null;
  note: string | null;
}

export type CorrectionRequest = Common & {
  kind: 'correction';
  intervalId: string;
  detail: CorrectionDetail;
};
export type LeaveRequest = Common & { kind: 'leave'; intervalId: null; detail: LeaveDetail };
export type Request = CorrectionRequest | LeaveRequest;

export const timesOf = ({ inAt, outAt, breaks }: Interval): Times => ({
  inAt: inAt.toISOString(),
  outAt: outAt?.toISOString() ?? null,
  breaks,
});

export const SELECT_REQUESTS = `
  SELECT r.id, r.person_id AS "personId", p.name AS "personName", r.kind, r.status,
    r.from_date::text AS "from", r.to_date::text AS "to", r.interval_id AS "intervalId", r.detail,
    r.reason, r.requested_by AS "requestedBy", r.requested_at AS "requestedAt",
    coalesce((SELECT name FROM people WHERE id = r.requested_by), '') AS "requestedByName",
    r.decided_by AS "decidedBy", r.decided_at AS "decidedAt", r.note,
    (SELECT name FROM people WHERE id = r.decided_by) AS "decidedByName"
  FROM requests r JOIN people p ON p.id = r.person_id`;

export async function readRequest(sql: Tx, id: string): Promise<Request | undefined> {
  return (await sql.query<Request>(`${SELECT_REQUESTS} WHERE r.id = $1::uuid`, [id]))[0];
}
