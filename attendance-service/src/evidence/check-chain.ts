import { verbatim, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { instantOf } from '@muster/service-kit/chained-log';
import type { Fact, Head } from '../facts/fact.ts';
import type { Ledger } from '../facts/ledger.ts';
import type { ChainStart } from '../generated/prisma/client.ts';
import type { Finding } from './finding.ts';
import { signStart } from './purges.ts';

export interface StoredChain {
  personId: string;
  /** How the person is named in a finding. */
  label: Message;
  head: Head | undefined;
  start: ChainStart | undefined;
  /** By number. */
  facts: Fact[];
  sealed: Head[];
}

const NO_FACT = { seq: 0, hash: '' };

/** How far to look for a fact's true number, where rows were renumbered to hide a gap. */
const OFFSETS = Array.from({ length: 20 }, (_, index) => index + 1);

/** What became of a fact that does not match its hash. */
function diagnose(ledger: Ledger, chain: StoredChain, fact: Fact): Finding['problem'] {
  const later = chain.facts.slice(chain.facts.indexOf(fact) + 1);
  const wasAt = (other: Fact | undefined, seq: number): boolean =>
    other !== undefined && ledger.isGenuine({ ...other, seq });

  if (fact.seq < 1) return 'inserted';
  if (OFFSETS.some((offset) => wasAt(fact, fact.seq + offset))) return 'removed';
  if (OFFSETS.some((offset) => wasAt(later[offset - 1], fact.seq))) return 'inserted';
  const isCovered =
    chain.sealed.some(({ seq }) => seq >= fact.seq) ||
    later.some((other) => ledger.isGenuine(other));
  if (!isCovered && fact.seq > (chain.head?.seq ?? 0)) return 'inserted';
  return isCovered ? 'changed' : 'changed or inserted';
}

const KINDS = new Map([
  ['in', msg({ message: 'in', context: 'kind of record' })],
  ['out', msg({ message: 'out', context: 'kind of record' })],
  ['break_start', msg({ message: 'break_start', context: 'kind of record' })],
  ['break_end', msg({ message: 'break_end', context: 'kind of record' })],
  ['correction', msg({ message: 'correction', context: 'kind of record' })],
  ['removal', msg({ message: 'removal', context: 'kind of record' })],
  ['withdrawal', msg({ message: 'withdrawal', context: 'kind of record' })],
  ['leave', msg({ message: 'leave', context: 'kind of record' })],
  ['leave_cancelled', msg({ message: 'leave_cancelled', context: 'kind of record' })],
]);

function describeFact(person: Message, fact: Fact, problem: Finding['problem']): Message {
  const number = fact.seq;
  const kind = KINDS.get(fact.kind) ?? verbatim(fact.kind);
  const time = String(instantOf(fact.recordedAt));
  if (problem === 'changed') {
    return msg`Record ${number} of ${person} (${kind}, recorded ${time}) was changed.`;
  }
  return problem === 'inserted'
    ? msg`Record ${number} of ${person} (${kind}, recorded ${time}) was inserted.`
    : msg`Record ${number} of ${person} (${kind}, recorded ${time}) was changed or inserted.`;
}

function describeGap(person: Message, number: number, followed: Date | undefined): Message {
  if (!followed) return msg`Record ${number} of ${person} was removed.`;
  const time = String(instantOf(followed));
  return msg`Record ${number} of ${person}, which followed ${time}, was removed.`;
}

/** The first fact of a person that is not what was recorded. Nothing after it can be trusted. */
export function checkChain(ledger: Ledger, chain: StoredChain): Finding | undefined {
  const { personId, label, head } = chain;
  const sealed = new Map(chain.sealed.map(({ seq, hash }) => [seq, hash]));
  // Without its signature a start counts for nothing, and the facts before it are then missing.
  const isSigned = chain.start && signStart(ledger, chain.start) === chain.start.signature;
  let last: Pick<Head, 'seq' | 'hash'> & Partial<Fact> = (isSigned && chain.start) || NO_FACT;

  function found(problem: Finding['problem'], fact?: Fact): Finding {
    const shown = problem === 'removed' ? undefined : fact;
    const seq = shown?.seq ?? last.seq + 1;
    const at = instantOf(shown?.recordedAt ?? last.recordedAt ?? fact?.recordedAt);
    const intervalId = shown && !shown.kind.startsWith('leave') ? shown.subjectId : null;
    const message = shown
      ? describeFact(label, shown, problem)
      : describeGap(label, seq, last.recordedAt);
    return { problem, record: 'fact', key: String(seq), personId, intervalId, at, message };
  }

  for (const fact of chain.facts) {
    const isNext = fact.seq <= last.seq + 1;
    if (!ledger.isGenuine(fact)) {
      const problem = diagnose(ledger, chain, fact);
      return found(isNext || problem === 'inserted' ? problem : 'removed', fact);
    }
    if (!isNext) return found('removed', fact);
    // A genuine fact that does not link here comes from another copy of the database.
    if (fact.previousHash !== last.hash || fact.seq === last.seq) {
      return found('inserted', fact);
    }
    if ((sealed.get(fact.seq) ?? fact.hash) !== fact.hash) return found('changed', fact);
    last = fact;
  }

  const length = last.seq;
  if ([head, ...chain.sealed].some((known) => known && known.seq > length)) return found('removed');
  if ((head?.seq ?? 0) === length && (head?.hash ?? '') === last.hash) return undefined;
  const problem = head ? 'changed' : 'removed';
  const message = head
    ? msg`The head of the chain of ${{ person: label }} was changed.`
    : msg`The head of the chain of ${{ person: label }} was removed.`;
  const at = instantOf(last.recordedAt);
  return { problem, record: 'chain', key: personId, personId, intervalId: null, at, message };
}
