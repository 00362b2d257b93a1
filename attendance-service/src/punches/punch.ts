import { randomUUID } from 'node:crypto';
import { ApiError } from '@muster/service-kit/http';
import type { Context } from '../context.ts';
import type { Evidence, Fact, PunchKind } from '../facts/fact.ts';
import { applyFact, lastPunchAt, startAt, type Interval } from '../facts/interval.ts';
import { readFactsAbout } from '../facts/rows.ts';
import { toAttendance, type Attendance } from './resource.ts';
import { refusalOf, REFUSALS } from './rules.ts';
import { readStanding, type Asked, type Standing } from './standing.ts';

export interface Punch extends Asked {
  remarks: string | null | undefined;
  /** Asked only for a new punch: a repeated one needs no fresh scan. */
  evidence(standing: Standing): Evidence;
}

export interface Step {
  fact: Fact;
  interval: Interval;
  /** With a forgotten interval that the punch leaves behind. */
  changed: Interval[];
}

type Given = Evidence & Pick<Fact, 'at' | 'recordedAt' | 'remarks'> & Pick<Asked, 'idempotencyKey'>;

/** What a punch would add. @throws ApiError 409 where it cannot follow the latest interval. */
export function stepOf(
  { ledger }: Context,
  { head, site, siteKey, latest }: Standing,
  kind: PunchKind,
  given: Given,
): Step {
  const refusal = refusalOf(kind, latest, given.at);
  if (refusal) throw new ApiError(409, refusal, REFUSALS[refusal]);
  const continued = kind === 'in' ? undefined : latest;
  const fact = ledger.link(head, {
    ...given,
    kind,
    subjectId: continued?.id ?? randomUUID(),
    site: continued ? continued.site : siteKey,
    detail: continued ? undefined : startAt(site, given.at),
  });
  const interval = applyFact(continued, fact);
  const forgotten: Interval[] =
    !continued && latest?.state === 'open' ? [{ ...latest, state: 'abandoned' }] : [];
  return { fact, interval, changed: [...forgotten, interval] };
}

export function answerTo({ person, inProof }: Standing, { fact, interval }: Step): Attendance {
  const proofs = {
    inProof: fact.kind === 'in' ? fact : inProof,
    outProof: fact.kind === 'out' ? fact : null,
  };
  return toAttendance({ ...interval, ...person, ...proofs }, fact.recordedAt);
}

/** The answer that a fact got when it was recorded. */
async function firstAnswer({ db }: Context, standing: Standing, seq: number): Promise<Attendance> {
  const { personId } = standing.head;
  const where = { personId_seq: { personId, seq } };
  const { subjectId } = await db.prisma.fact.findUniqueOrThrow({ where });
  const facts = (await readFactsAbout(db, personId, subjectId)).filter((each) => each.seq <= seq);
  const interval = facts.reduce<Interval | undefined>(applyFact, undefined);
  const fact = facts.at(-1);
  if (!interval || !fact) throw new Error(`Fact ${seq} is missing`);
  const inProof = facts.find((each) => each.seq === interval.inSeq) ?? null;
  return answerTo({ ...standing, inProof }, { fact, interval, changed: [] });
}

/** Records a punch at the server's time. Whoever loses a race reads again, and holds no lock. */
export async function punch(context: Context, first: Standing, asked: Punch): Promise<Attendance> {
  const { kind, idempotencyKey, remarks = null } = asked;
  for (let standing = first; ; standing = await readStanding(context, asked)) {
    if (standing.repeats !== null) return firstAnswer(context, standing, standing.repeats);
    const evidence = asked.evidence(standing);
    const recordedAt = context.clock.now();
    // A replica whose clock is behind must not put a punch before the one that it follows.
    const earliest = standing.latest ? lastPunchAt(standing.latest) : recordedAt;
    const at = earliest > recordedAt ? earliest : recordedAt;
    const given = { ...evidence, at, recordedAt, remarks, idempotencyKey };
    const step = stepOf(context, standing, kind, given);
    if (await context.ledger.commit(step.fact, step.changed)) {
      return answerTo(standing, step);
    }
  }
}
