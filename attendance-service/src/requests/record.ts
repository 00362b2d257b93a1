import type { Caller } from '../access/rules.ts';
import { evidenceOf } from '../facts/evidence.ts';
import type { Draft, Fact, Head } from '../facts/fact.ts';
import { applyFact } from '../facts/interval.ts';
import type { Ledger } from '../facts/ledger.ts';
import type { Tx } from '../runtime.ts';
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
    await tx.execute(
      `INSERT INTO leaves (id, person_id, type, from_date, to_date, starts_at_noon, ends_at_noon)
       VALUES ($1, $2, $3, $4, $5, $6, $7)`,
      [id, personId, detail.type, detail.from, detail.to, detail.startsAtNoon, detail.endsAtNoon],
    );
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
  await tx.execute('UPDATE requests SET detail = $2 WHERE id = $1', [request.id, detail]);
}

export async function recordCancellation(deciding: Deciding, { id }: Request): Promise<void> {
  const fact = factOf(deciding, { kind: 'leave_cancelled', subjectId: id, site: null });
  await deciding.ledger.appendLocked(deciding.tx, [fact], []);
  await deciding.tx.execute('DELETE FROM leaves WHERE id = $1', [id]);
}
