import type { Context } from '../context.ts';
import type { Tx } from '../runtime.ts';
import { instantOf, type Finding } from './finding.ts';
import { readLastPurge, type Purge, type SealLink } from './purges.ts';
import { hashOfSeal, hasSeal, readHeads, type Seal } from './seal.ts';

const SEALS_A_BATCH = 200;
const ROWS_A_BATCH = 20_000;

/** The locked months, each known by the subject of its seal. */
export interface Periods {
  locked(sql: Tx): Promise<string[]>;
  /** Of the figures as they are stored now. Undefined where the month is not locked. */
  digestOf(sql: Tx, subject: string): Promise<string | undefined>;
}

function finding(
  record: 'seal' | 'period',
  key: string | number,
  problem: Finding['problem'],
  at: Date | undefined,
  note = '',
): Finding {
  const message = `${record === 'seal' ? 'Seal' : 'The locked month'} ${key} was ${problem}${note}.`;
  const about = { key: String(key), personId: null, intervalId: null };
  return { problem, record, ...about, at: instantOf(at), message };
}

/** What no chain of seals can show by itself: that its end is missing. */
export async function findMissingSeals(
  { db }: Context,
  periods: Periods,
  knownHash: string | undefined,
): Promise<Finding[]> {
  const missing: Finding[] = [];
  if (knownHash && !(await hasSeal(db, { hash: knownHash }))) {
    missing.push(finding('seal', knownHash, 'removed', undefined, ', or the hash is mistyped'));
  }
  for (const subject of await periods.locked(db)) {
    if (!(await hasSeal(db, { subject }))) {
      missing.push(finding('seal', `of the locked month ${subject}`, 'removed', undefined));
    }
  }
  return missing;
}

/** Retention has deleted the month, which is now absent, or was locked anew under another seal. */
async function hasExpired(db: Tx, purge: Purge, seal: Seal, isLocked: boolean): Promise<boolean> {
  const { number, subject } = seal;
  if (number > purge.number || subject.slice(-7) >= purge.month) return false;
  return !isLocked || hasSeal(db, { subject, number: { gt: number } });
}

interface Checked {
  seals: number;
  findings: Finding[];
  /** Null after the final batch. */
  last: number | null;
}

/** Checks the seals that follow a number, as of one moment. */
export function verifySeals(
  { db, ledger }: Context,
  periods: Periods,
  after: number | null,
): Promise<Checked> {
  return db.transaction(async (tx) => {
    await tx.execute('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY');
    const purge = await readLastPurge(tx, ledger);
    const rows = await tx.prisma.seal.findMany({
      where: { number: { gte: after ?? undefined } },
      orderBy: { number: 'asc' },
      take: SEALS_A_BATCH,
    });
    let previous: SealLink & { at?: Date } =
      (rows[0]?.number === after ? rows.shift() : undefined) ?? purge.lastGone;
    const findings: Finding[] = [];
    let seals = 0;
    let work = 0;

    for (const seal of rows) {
      if (work >= ROWS_A_BATCH) break;
      const { number, at, subject } = seal;
      const heads = await readHeads(tx, seal);
      const due = previous.number + 1;
      if (number > due) findings.push(finding('seal', due, 'removed', previous.at ?? at));
      if (hashOfSeal(ledger, seal, heads) !== seal.hash) {
        const isFollowed = await hasSeal(tx, { previousHash: seal.hash });
        findings.push(finding('seal', number, isFollowed ? 'changed' : 'changed or inserted', at));
      } else if (number === due && seal.previousHash !== previous.hash) {
        findings.push(
          finding('seal', number, 'changed', at, ': it does not follow the one before'),
        );
      } else if (seal.kind === 'period') {
        const digest = await periods.digestOf(tx, subject);
        if (digest !== seal.digest && !(await hasExpired(tx, purge, seal, digest !== undefined))) {
          findings.push(finding('period', subject, digest ? 'changed' : 'removed', at));
        }
        work += ROWS_A_BATCH / 4;
      }
      previous = seal;
      seals += 1;
      work += heads.length;
    }
    return { seals, findings, last: seals > 0 ? previous.number : null };
  });
}
