import type { Caller } from '../access/rules.ts';
import { evidenceOf } from '../facts/evidence.ts';
import type { Draft, Fact, Head } from '../facts/fact.ts';
import { applyFact } from '../facts/interval.ts';
import type { Ledger } from '../facts/ledger.ts';
import type { Tx } from '../runtime.ts';
import { toDateColumn } from '../sites/dates.ts';
import type { SiteIndex } from '../sites/site.ts';
import { outcomeOf } from './correction.ts';
import type { Request } from './request.ts';

/** A decision under way, with the person's chain locked. */
export interface DecisionContext {
  tx: Tx;
  ledger: Ledger;
  siteIndex: SiteIndex;
  head: Head;
  caller: Caller;
  now: Date;
}

function factOf(
  { ledger, head, caller, now }: DecisionContext,
  draft: Pick<Draft, 'kind' | 'subjectId' | 'site' | 'remarks' | 'detail'>,
): Fact {
  const evidence = { ...evidenceOf(caller), source: 'approval' } as const;
  return ledger.link(head, { ...evidence, at: now, recordedAt: now, ...draft });
}

/** Turns an approved request into a fact, which holds the proof of the person who approved. */
export async function recordApproval(decision: DecisionContext, request: Request): Promise<void> {
  const { tx, ledger, siteIndex, now } = decision;
  const origin = { requestId: request.id, requestedBy: request.requestedBy };

  if (request.kind === 'leave') {
    const { id, personId, detail } = request;
    const draft = { subjectId: id, site: null, detail: { ...detail, ...origin } };
    await ledger.appendLocked(tx, [factOf(decision, { kind: 'leave', ...draft })], []);
    const { from, to, ...leave } = detail;
    await tx.prisma.leave.create({
      data: { ...leave, id, personId, fromDate: toDateColumn(from), toDate: toDateColumn(to) },
    });
    return;
  }

  const { kind, amendment, before, detail } = await outcomeOf(tx, siteIndex, request, now);
  const fact = factOf(decision, {
    kind,
    subjectId: request.intervalId,
    site: detail.site,
    remarks: request.reason,
    detail: { ...amendment, ...origin },
  });
  await ledger.appendLocked(tx, [fact], [applyFact(before, fact)]);
  await tx.prisma.request.update({ where: { id: request.id }, data: { detail } });
}

export async function recordCancellation(
  decision: DecisionContext,
  { id }: Request,
): Promise<void> {
  const fact = factOf(decision, { kind: 'leave_cancelled', subjectId: id, site: null });
  await decision.ledger.appendLocked(decision.tx, [fact], []);
  await decision.tx.prisma.leave.deleteMany({ where: { id } });
}
