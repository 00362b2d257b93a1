import { DAY } from '@muster/service-kit/time';
import { detailOf, PUNCH_KINDS, type Fact } from '../facts/fact.ts';
import type { Interval, Withdrawal } from '../facts/interval.ts';
import { readIntervalsAround } from '../facts/rows.ts';
import type { Tx } from '../runtime.ts';
import type { SiteIndex } from '../sites/site.ts';
import type { Calendar } from './calendar.ts';
import { SAME_PUNCH_MS, withoutDoubleTaps, withoutRecorded } from './double-taps.ts';
import type { Findings } from './findings.ts';
import { pairPunches, type Shift } from './pair.ts';
import type { Punch } from './punch.ts';
import { HABIT_DAYS } from './taps/habits.ts';
import { pairTaps, REPEAT_MS } from './taps/pair-taps.ts';

type Recorded = Pick<Fact, 'seq' | 'kind' | 'at' | 'detail'>;

/** The facts that a withdrawal among these has taken back. */
export const withdrawnSeqs = (facts: Recorded[]): Set<number> =>
  new Set(
    facts.flatMap((fact) => (fact.kind === 'withdrawal' ? detailOf<Withdrawal>(fact).seqs : [])),
  );

/** Facts outlast corrections, so a corrected or removed punch does not come back. A withdrawn one can. */
async function readRecordedPunches(
  tx: Tx,
  personId: string,
  from: number,
  to: number,
): Promise<Recorded[]> {
  const facts = await tx.query<Recorded>(
    `SELECT seq, kind, at, CASE WHEN kind = 'withdrawal' THEN detail END AS detail FROM facts
     WHERE person_id = $1 AND (kind = 'withdrawal' OR (at BETWEEN $2 AND $3 AND kind = ANY ($4)))
     ORDER BY at`,
    [personId, new Date(from - REPEAT_MS), new Date(to + SAME_PUNCH_MS), PUNCH_KINDS],
  );
  const withdrawn = withdrawnSeqs(facts);
  return facts.filter(({ seq, kind }) => kind !== 'withdrawal' && !withdrawn.has(seq));
}

interface Planning {
  personId: string;
  calendar: Calendar;
  siteIndex: SiteIndex;
  now: Date;
  findings: Findings;
}

export interface Plan {
  shifts: Shift[];
  /** The person's intervals around them. */
  recorded: Interval[];
  merged: number;
  duplicates: number;
}

/** The shifts that one person's punches add to their record. */
export async function planPerson(tx: Tx, all: Punch[], planning: Planning): Promise<Plan> {
  const { personId, calendar, findings } = planning;
  const distinct = withoutDoubleTaps(all);
  const [from, to] = [distinct[0]?.at ?? 0, distinct.at(-1)?.at ?? 0];
  const punches = await readRecordedPunches(tx, personId, from, to);
  const fresh = withoutRecorded(distinct, punches);
  const duplicates = distinct.length - fresh.length;
  const recorded =
    fresh.length === 0
      ? []
      : await readIntervalsAround(tx, personId, new Date(from - HABIT_DAYS * DAY), new Date(to));

  const taps = fresh.filter(({ kind }) => !kind);
  const paired = pairTaps(taps, calendar, { intervals: recorded, punches });
  const directed = [...fresh.filter(({ kind }) => kind), ...paired].sort((a, b) => a.at - b.at);
  return {
    shifts: pairPunches(directed, { ...planning, recorded, refuse: findings.refuse }),
    recorded,
    merged: all.length - duplicates - directed.length,
    duplicates,
  };
}
