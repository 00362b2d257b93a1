import type { Draft, Fact, Head } from '../../facts/fact.ts';
import { applyFact, lastPunchAt, type Interval, type Withdrawal } from '../../facts/interval.ts';
import type { Ledger } from '../../facts/ledger.ts';
import { FACT_COLUMNS, INTERVAL_COLUMNS } from '../../facts/rows.ts';
import type { Tx } from '../../runtime.ts';
import type { SiteIndex } from '../../sites/site.ts';
import { lockedDateOf } from '../locks.ts';
import { withdrawnSeqs } from '../plan-person.ts';
import type { ShiftNote } from './notes.ts';

/** The run of facts that an import added to one person's chain. */
export interface Part {
  importId: string;
  personId: string;
  firstSeq: number;
  lastSeq: number;
}

export interface Withdrawing {
  ledger: Ledger;
  siteIndex: SiteIndex;
  /** Who withdraws, why and when. */
  draft: Pick<Draft, 'at' | 'recordedAt' | 'source' | 'actorId' | 'remarks'>;
}

export interface WithdrawnPart {
  facts: Fact[];
  intervals: Interval[];
  /** Of the import's own. */
  punches: number;
  notes: ShiftNote[];
}

type Stored = Interval & { hasRequest: boolean };

/** The intervals that the part's facts are about, each with all its facts in order. */
async function readHistories(
  tx: Tx,
  { personId, firstSeq, lastSeq }: Part,
): Promise<[Stored, Fact[]][]> {
  const subjects = 'SELECT subject_id FROM facts WHERE person_id = $1 AND seq BETWEEN $2 AND $3';
  const values = [personId, firstSeq, lastSeq];
  const intervals = await tx.query<Stored>(
    `SELECT ${INTERVAL_COLUMNS}, EXISTS (
       SELECT FROM requests WHERE interval_id = i.id AND status = 'pending') AS "hasRequest"
     FROM intervals i WHERE i.person_id = $1 AND i.id IN (${subjects}) ORDER BY i.in_at`,
    values,
  );
  const histories = new Map(
    intervals.map((each): [string, [Stored, Fact[]]] => [each.id, [each, []]]),
  );
  const facts = await tx.query<Fact>(
    `SELECT ${FACT_COLUMNS} FROM facts WHERE person_id = $1 AND subject_id IN (${subjects}) ORDER BY seq`,
    values,
  );
  for (const fact of facts) histories.get(fact.subjectId)?.[1].push(fact);
  return [...histories.values()];
}

/** What is left of an interval that the import only continued. It ends before the next begins. */
async function reopened(
  tx: Tx,
  earlier: Fact[],
  leaving: string[],
  now: Date,
): Promise<Withdrawal['reopens']> {
  const before = earlier.reduce<Interval | undefined>(
    (interval, fact) => applyFact(interval, fact),
    undefined,
  );
  if (!before) return undefined;
  const { personId, inAt, breaks, imported } = before;
  const [next] = await tx.query<{ inAt: Date | null }>(
    `SELECT min(in_at) AS "inAt" FROM intervals
     WHERE person_id = $1 AND in_at > $2 AND state <> 'removed' AND id <> ALL ($3::uuid[])`,
    [personId, inAt, leaving],
  );
  const limit = next?.inAt ? Math.min(Number(next.inAt), Number(now)) - 1 : Infinity;
  return {
    abandonAt: new Date(Math.min(Number(before.abandonAt), limit)).toISOString(),
    breaks,
    imported,
  };
}

/**
 * The facts that take one person's part of an import back. A shift stays where its month is locked,
 * or where a person has since vouched for it by a punch or an approval.
 */
export async function withdrawPart(
  tx: Tx,
  part: Part,
  head: Head,
  { ledger, siteIndex, draft }: Withdrawing,
): Promise<WithdrawnPart> {
  const result: WithdrawnPart = { facts: [], intervals: [], punches: 0, notes: [] };
  const removed: string[] = [];
  // Newest first: an interval can open again only once those after it are gone.
  for (const [{ hasRequest, ...interval }, history] of (await readHistories(tx, part)).reverse()) {
    const { id: intervalId, date, site } = interval;
    const note = (reason: ShiftNote['reason']): number =>
      result.notes.unshift({ intervalId, date, reason });
    const gone = withdrawnSeqs(history);
    const counting = history.filter(
      ({ seq, kind }) => seq >= part.firstSeq && kind !== 'withdrawal' && !gone.has(seq),
    );
    const later = counting.filter(({ seq }) => seq > part.lastSeq);
    if (counting.length === later.length) continue;

    if (later.some(({ source }) => source === 'approval')) note('corrected');
    else if (later.some(({ source }) => source !== 'import')) note('punched');
    else if (lockedDateOf(siteIndex.of(site), Number(interval.inAt), Number(lastPunchAt(interval))))
      note('locked');
    else {
      if (later.length > 0) note('later-import');
      if (hasRequest) note('request-waiting');
      const earlier = history.filter(({ seq }) => seq < part.firstSeq);
      const reopens = await reopened(tx, earlier, removed, draft.at);
      const detail: Withdrawal = {
        importId: part.importId,
        seqs: counting.map(({ seq }) => seq),
        reopens,
      };
      const fact = ledger.link(result.facts.at(-1) ?? head, {
        ...draft,
        kind: 'withdrawal',
        subjectId: intervalId,
        site,
        detail,
      });
      const after = applyFact(interval, fact);
      if (!reopens) removed.push(intervalId);
      else if (after.abandonAt < draft.at) after.state = 'abandoned';
      result.facts.push(fact);
      result.intervals.push(after);
      result.punches += counting.length - later.length;
    }
  }
  return result;
}
