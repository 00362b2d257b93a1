import { msg } from '@muster/i18n/macro';
import type { Stage } from '@muster/service-kit/chained-log';
import { NIL_UUID } from '@muster/service-kit/database';
import type { Context } from '../context.ts';
import type { Fact, Head } from '../facts/fact.ts';
import type { Interval } from '../facts/interval.ts';
import { LEAVE_COLUMNS, type Leave } from '../facts/leave.ts';
import { FACT_COLUMNS, INTERVAL_COLUMNS } from '../facts/rows.ts';
import type { ChainStart } from '../generated/prisma/client.ts';
import type { Tx } from '../runtime.ts';
import { checkChain } from './check-chain.ts';
import { checkReplay, type StoredPerson } from './check-replay.ts';
import { labelOf, type Finding } from './finding.ts';

const FACTS_A_BATCH = 5000;
const PEOPLE_A_BATCH = 500;
const HIGHEST_ID = 'ffffffff-ffff-ffff-ffff-ffffffffffff';

function nothingStored(personId: string): StoredPerson {
  const rows = { facts: [], sealed: [], intervals: [], leaves: [] };
  return {
    personId,
    label: msg`the unknown id ${{ id: personId }}`,
    head: undefined,
    start: undefined,
    ...rows,
  };
}

/**
 * The ranges join up, so a row under an unknown id is read as well. Raw SQL, because this scans
 * every record, and Prisma would hide some tampering: it reads a NULL array as an empty one.
 */
async function readRange(
  tx: Tx,
  after: string | null,
  to: string,
  from = NIL_UUID,
): Promise<StoredPerson[]> {
  const people = new Map<string, StoredPerson>();
  function of(personId: string): StoredPerson {
    let person = people.get(personId);
    if (!person) people.set(personId, (person = nothingStored(personId)));
    return person;
  }
  const read = <Row>(what: string, order = ''): Promise<Row[]> =>
    tx.query<Row>(
      `SELECT ${what} WHERE person_id ${after ? '>' : '>='} $1 AND person_id <= $2 ${order}`,
      [after ?? from, to],
    );

  const heads = 'person_id AS "personId", seq, hash FROM';
  for (const row of await read<Head>(`${heads} chains`)) of(row.personId).head = row;
  for (const row of await read<ChainStart>(`signature, ${heads} chain_starts`))
    of(row.personId).start = row;
  for (const row of await read<Head>(`${heads} seal_heads`)) of(row.personId).sealed.push(row);
  for (const row of await read<Fact>(`${FACT_COLUMNS} FROM facts`, 'ORDER BY person_id, seq')) {
    of(row.personId).facts.push(row);
  }
  for (const row of await read<Interval>(`${INTERVAL_COLUMNS} FROM intervals i`)) {
    of(row.personId).intervals.push(row);
  }
  for (const row of await read<Leave>(`${LEAVE_COLUMNS} FROM leaves`)) {
    of(row.personId).leaves.push(row);
  }
  return [...people.values()];
}

export async function readStoredPerson(tx: Tx, id: string): Promise<StoredPerson> {
  return (await readRange(tx, null, id, id))[0] ?? nothingStored(id);
}

/** Checks a few people at a time, by id. */
export const personStage = ({ ledger, clock }: Context): Stage<Finding, Tx> => ({
  name: 'person',
  counts: 'facts',
  cursor: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/,
  async check(tx, after) {
    const listed = await tx.prisma.person.findMany({
      select: { id: true, name: true, employeeNumber: true, chain: true },
      where: { id: { gt: after ?? undefined } },
      orderBy: { id: 'asc' },
      take: PEOPLE_A_BATCH,
    });
    let total = 0;
    const filled = listed.find(({ chain }) => (total += chain?.seq ?? 0) >= FACTS_A_BATCH);
    const last = (filled ?? listed[PEOPLE_A_BATCH - 1])?.id ?? null;
    const people = await readRange(tx, after, last ?? HIGHEST_ID);

    const labels = new Map(listed.map((person) => [person.id, labelOf(person)]));
    const findings = people.flatMap((stored) => {
      const person = { ...stored, label: labels.get(stored.personId) ?? stored.label };
      return checkChain(ledger, person) ?? checkReplay(person, clock.now()) ?? [];
    });
    return { checked: people.reduce((sum, { facts }) => sum + facts.length, 0), findings, last };
  },
});
