import type { Break, Interval } from '../facts/interval.ts';
import type { LeaveDetail } from '../facts/leave.ts';
import type { Request as Row } from '../generated/prisma/client.ts';
import type { Tx } from '../runtime.ts';
import { fromDateColumn } from '../sites/dates.ts';

export const KINDS = ['correction', 'leave'] as const;
export const STATUSES = ['pending', 'approved', 'refused', 'withdrawn', 'cancelled'] as const;
export type Status = (typeof STATUSES)[number];

export type Times = {
  inAt: string;
  outAt: string | null;
  breaks: Break[];
};

export type CorrectionDetail = {
  action: 'add' | 'change' | 'remove';
  site: string | null;
  timeZone: string;
  /** Only what is to change, so that the rest stays exactly as it is. */
  wanted: Partial<Times>;
  before: Times | null;
  after: Times | null;
};

interface Common extends Omit<Row, 'fromDate' | 'toDate' | 'detail'> {
  status: Status;
  from: string;
  to: string;
  personName: string;
  requestedByName: string;
  decidedByName: string | null;
  /** Of cancelled leave, whose `decidedBy` is whoever cancelled it. */
  approval?: { by: string; byName: string; at: Date } | undefined;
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

/** From the facts, which a cancellation leaves as they were. */
async function approvalsOfCancelled(
  sql: Tx,
  rows: Row[],
): Promise<Map<string, { by: string; at: Date }>> {
  const cancelled = rows.filter(({ status }) => status === 'cancelled');
  if (cancelled.length === 0) return new Map();
  const facts = await sql.prisma.fact.findMany({
    select: { subjectId: true, actorId: true, at: true },
    where: {
      kind: 'leave',
      OR: cancelled.map(({ id, personId }) => ({ personId, subjectId: id })),
    },
  });
  return new Map(facts.map(({ subjectId, actorId, at }) => [subjectId, { by: actorId ?? '', at }]));
}

export async function withNames(sql: Tx, rows: Row[]): Promise<Request[]> {
  const approvals = await approvalsOfCancelled(sql, rows);
  const ids = rows.flatMap((row) => [row.personId, row.requestedBy, row.decidedBy ?? row.personId]);
  for (const { by } of approvals.values()) ids.push(by);
  const people = await sql.prisma.person.findMany({
    select: { id: true, name: true },
    where: { id: { in: [...new Set(ids)] } },
  });
  const names = new Map<string | null, string>(people.map(({ id, name }) => [id, name]));
  function approvalOf(id: string): Common['approval'] {
    const approval = approvals.get(id);
    return approval && { ...approval, byName: names.get(approval.by) ?? '' };
  }
  return rows.map(({ fromDate, toDate, ...row }) => ({
    ...row,
    from: fromDateColumn(fromDate),
    to: fromDateColumn(toDate),
    personName: names.get(row.personId) ?? '',
    requestedByName: names.get(row.requestedBy) ?? '',
    decidedByName: names.get(row.decidedBy) ?? null,
    approval: approvalOf(row.id),
  })) as Request[];
}

export async function readRequest(sql: Tx, id: string): Promise<Request | undefined> {
  const row = await sql.prisma.request.findUnique({ where: { id } });
  return row ? (await withNames(sql, [row]))[0] : undefined;
}
