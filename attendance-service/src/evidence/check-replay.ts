import { isDeepStrictEqual } from 'node:util';
import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { instantOf } from '@muster/service-kit/chained-log';
import { detailOf } from '../facts/fact.ts';
import { applyFact, type Interval } from '../facts/interval.ts';
import { leaveOf, type Leave, type LeaveDetail } from '../facts/leave.ts';
import type { StoredChain } from './check-chain.ts';
import type { Finding, RowProblem } from './finding.ts';

export interface StoredPerson extends StoredChain {
  intervals: Interval[];
  leaves: Leave[];
}

function replay({ facts }: StoredChain): { intervals: Interval[]; leaves: Leave[] } {
  const intervals = new Map<string, Interval>();
  const leaves = new Map<string, Leave>();
  for (const fact of facts) {
    const id = fact.subjectId;
    if (fact.kind === 'leave') leaves.set(id, leaveOf(fact, detailOf<LeaveDetail>(fact)));
    else if (fact.kind === 'leave_cancelled') leaves.delete(id);
    else intervals.set(id, applyFact(intervals.get(id), fact));
  }
  return { intervals: [...intervals.values()], leaves: [...leaves.values()] };
}

function firstDifference<Row extends { id: string }>(
  due: Row[],
  stored: Row[],
): { row: Row; problem: RowProblem; fields: string[] } | undefined {
  const unmatched = new Map(stored.map((row) => [row.id, row]));
  for (const row of due) {
    const other = unmatched.get(row.id);
    if (!other) return { row, problem: 'removed', fields: [] };
    unmatched.delete(row.id);
    const keys = Object.keys(row) as (keyof Row & string)[];
    const fields = keys.filter((key) => !isDeepStrictEqual(row[key], other[key]));
    if (fields.length > 0) return { row, problem: 'changed', fields };
  }
  const [row] = unmatched.values();
  return row && { row, problem: 'inserted', fields: [] };
}

function describeDifferences(
  person: Message,
  day: string,
  fields: string,
): Record<'interval' | 'leave', Record<RowProblem, Message>> {
  return {
    interval: {
      changed: msg`The interval of ${person} on ${day} was changed (${fields}): the facts say otherwise.`,
      removed: msg`The interval of ${person} on ${day} was removed: the facts say otherwise.`,
      inserted: msg`The interval of ${person} on ${day} was inserted: the facts say otherwise.`,
    },
    leave: {
      changed: msg`The leave of ${person} on ${day} was changed (${fields}): the facts say otherwise.`,
      removed: msg`The leave of ${person} on ${day} was removed: the facts say otherwise.`,
      inserted: msg`The leave of ${person} on ${day} was inserted: the facts say otherwise.`,
    },
  };
}

/** Timesheets read intervals and leave, so these must be just what replaying an intact chain gives. */
export function checkReplay(person: StoredPerson, now: Date): Finding | undefined {
  const { personId, label } = person;
  const due = replay(person);
  // An interval is abandoned by a timeout, which leaves no fact.
  const stored = person.intervals.map((each): Interval => {
    return each.state === 'abandoned' && each.abandonAt <= now ? { ...each, state: 'open' } : each;
  });
  const interval = firstDifference(due.intervals, stored);
  const difference = interval ?? firstDifference(due.leaves, person.leaves);
  if (!difference) return undefined;

  const { row, problem, fields } = difference;
  const [record, date] =
    'date' in row ? (['interval', row.date] as const) : (['leave', row.from] as const);
  return {
    problem,
    record,
    key: row.id,
    personId,
    intervalId: interval && problem !== 'removed' ? row.id : null,
    at: instantOf(interval?.row.inAt ?? new Date(date)),
    message: describeDifferences(label, date, fields.join(', '))[record][problem],
  };
}
