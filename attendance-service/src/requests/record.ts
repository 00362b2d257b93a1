import type { Caller } from '../access/rules.ts';
import { evidenceOf } from '../facts/evidence.ts';
import type { Draft, Fact, Head } from '../facts/fact.ts';
import { applyFact } from '../facts/interval.ts';
import type { Ledger } from '../facts/ledger.ts';
import type { Tx } from '../runtime.ts';
import { toDateColumn } from '../sites/dates.ts';
import type { SiteBook } from '../sites/site.ts';
import { outcomeOf } from './correction.ts';
import type { Request } from './request.ts';

/** A decision under way, with the person's chain locked. */
export interface Deciding {
  tx: Tx;
  ledger: Ledger;
  book: SiteBook;
  head: Head;
  caller: Caller;
  now: Date;
}

function factOf(
  { ledger, head, caller, now }: Deciding,
  draft: Pick<Draft, 'kind' | 'subjectId' | 'site' | 'remarks' | 'detail'>,
): Fact {
  const evidence = { ...evidenceOf(caller), source: 'approval' } as const;
  return ledger.link(head, { ...evidence, at: now, recordedAt: now, ...draft });
}

/** Turns an approved request into a fact, which holds the proof of the person who approved. */
export async function recordApproval(deciding: Deciding, request: Request): Promise<void> {
  const { tx, ledger, book, now } = deciding;
  const origin = { requestId: request.id, requestedBy: request.requestedBy };

  if (request.kind === 'leave') {
    const { id, personId, detail } = request;
    const draft = { subjectId: id, site: null, detail: { ...detail, ...origin } };
    await ledger.appendLocked(tx, [factOf(deciding, { kind: 'leave', ...draft })], []);
    const { from, to, ...leave } = detail;
    await tx.prisma.leave.create({
      data: { ...leave, id, personId, fromDate: toDateColumn(from), toDate: toDateColumn(to) },
    });
    return;
  }

  const { kind, amendment, before, detail } = await outcomeOf(tx, book, request, now);
  const fact = factOf(deciding, {
    kind,
    subjectId: request.intervalId,
    site: detail.site,
    remarks: request.reason,
    detail: { ...amendment, ...origin },
  });
  await ledger.appendLocked(tx, [fact], [applyFact(before, fact)]);
  await tx.prisma.request.update({ where: { id: request.id }, data: { detail } });
}

export async function recordCancellation(deciding: Deciding, { id }: Request): Promise<void> {
  const fact = factOf(deciding, { kind: 'leave_cancelled', subjectId: id, site: null });
  await deciding.ledger.appendLocked(deciding.tx, [fact], []);
  await deciding.tx.prisma.leave.deleteMany({ where: { id } });
}
