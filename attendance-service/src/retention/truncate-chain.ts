import type { Context } from '../context.ts';
import { checkChain } from '../evidence/check-chain.ts';
import { checkReplay, type StoredPerson } from '../evidence/check-replay.ts';
import { signStart } from '../evidence/purges.ts';
import { readStoredPerson } from '../evidence/verify-people.ts';
import type { Fact } from '../facts/fact.ts';
import { lastPunchAt } from '../facts/interval.ts';
import type { Tx } from '../runtime.ts';
import { toDateColumn } from '../sites/dates.ts';
import { allowDeletion } from './allow-deletion.ts';

/** The longest prefix of a chain that is wholly old, and that no later fact refers to. */
function expiredFacts({ facts, intervals, leaves }: StoredPerson, before: Date): Fact[] {
  const kept = new Set([
    ...intervals.filter((each) => lastPunchAt(each) >= before).map(({ id }) => id),
    ...leaves.filter(({ to }) => toDateColumn(to) >= before).map(({ id }) => id),
  ]);
  const lastAbout = new Map(facts.map(({ subjectId }, index) => [subjectId, index]));
  let [length, reach] = [0, 0];
  for (const [index, { subjectId, recordedAt }] of facts.entries()) {
    if (recordedAt >= before || kept.has(subjectId)) break;
    reach = Math.max(reach, lastAbout.get(subjectId) ?? index);
    if (reach === index) length = index + 1;
  }
  return facts.slice(0, length);
}

export async function peopleWithFactsBefore(sql: Tx, before: Date): Promise<string[]> {
  const rows = await sql.query<{ id: string }>(
    `SELECT c.person_id AS id FROM chains c LEFT JOIN chain_starts s USING (person_id)
     JOIN facts f ON f.person_id = c.person_id AND f.seq = coalesce(s.seq, 0) + 1
     WHERE f.recorded_at < $1`,
    [before],
  );
  return rows.map(({ id }) => id);
}

/**
 * Deletes a person's oldest facts, and says how many. A chain that has been tampered with stays
 * whole and gives undefined: a forged date must not lead to a signed deletion.
 */
export function truncateChain(
  { db, ledger, clock, log }: Context,
  personId: string,
  before: Date,
): Promise<number | undefined> {
  return db.transaction(async (tx) => {
    await ledger.lock(tx, personId);
    const person = await readStoredPerson(tx, personId);
    if (checkChain(ledger, person) ?? checkReplay(person, clock.now())) {
      log.warn({ personId }, 'retention left records that are not intact; run `muster verify`');
      return undefined;
    }
    const facts = expiredFacts(person, before);
    const last = facts.at(-1);
    if (!last) return 0;

    await allowDeletion(tx);
    const { seq, hash } = last;
    const leaveIds = facts.filter(({ kind }) => kind === 'leave').map((fact) => fact.subjectId);
    await tx.prisma.interval.deleteMany({ where: { personId, inSeq: { lte: seq } } });
    await tx.prisma.leave.deleteMany({ where: { id: { in: leaveIds } } });
    await tx.prisma.fact.deleteMany({ where: { personId, seq: { lte: seq } } });
    const start = { personId, seq, hash, signature: signStart(ledger, last) };
    await tx.prisma.chainStart.upsert({ where: { personId }, create: start, update: start });
    return facts.length;
  });
}
