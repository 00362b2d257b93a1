import { instantOf, leadsThrough, type Batch, type Stage } from '@muster/service-kit/chained-log';
import type { Context } from '../context.ts';
import type { Tx } from '../runtime.ts';
import type { Finding } from './finding.ts';
import { readLastPurge, type Purge, type SealLink } from './purges.ts';
import { hashOfSeal, hasSeal, logsOf, readHeads, type LogEnds, type Seal } from './seal.ts';

const SEALS_A_BATCH = 200;
const ROWS_A_BATCH = 20_000;

/** The locked months, each known by the subject of its seal. */
export interface Periods {
  /** Every month that is locked, or has figures stored as if it were. */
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
async function findMissingSeals(
  db: Tx,
  periods: Periods,
  knownHash: string | undefined,
): Promise<Finding[]> {
  const missing: Finding[] = [];
  if (knownHash && !(await hasSeal(db, { hash: knownHash }))) {
    missing.push(finding('seal', knownHash, 'removed', undefined, ', or the hash is mistyped'));
  }
  for (const subject of await periods.locked(db)) {
    if (!(await hasSeal(db, { kind: 'period', subject }))) {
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

/** A log that was rolled back, or begun anew, no longer leads through the point that was sealed. */
async function findReplacedLog(tx: Tx, context: Context, seal: Seal): Promise<string | undefined> {
  const ends = JSON.parse(seal.logEnds ?? '{}') as LogEnds;
  for (const log of logsOf(context)) {
    const [seq, hash] = ends[log.name] ?? [];
    if (seq && hash && !(await leadsThrough(tx, log, { seq: BigInt(seq), hash }))) return log.title;
  }
  return undefined;
}

/** Checks the seals that follow a number. */
async function verifySeals(
  tx: Tx,
  context: Context,
  periods: Periods,
  after: number | null,
): Promise<Batch<Finding>> {
  const { ledger } = context;
  const purge = await readLastPurge(tx, ledger);
  const rows = await tx.prisma.seal.findMany({
    where: { number: { gte: after ?? undefined } },
    orderBy: { number: 'asc' },
    take: SEALS_A_BATCH,
  });
  let previous: SealLink & { at?: Date } =
    (rows[0]?.number === after ? rows.shift() : undefined) ?? purge.lastGone;
  const findings: Finding[] = [];
  let replaced: string | undefined;
  let checked = 0;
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
      findings.push(finding('seal', number, 'changed', at, ': it does not follow the one before'));
    } else {
      if (!replaced && (replaced = await findReplacedLog(tx, context, seal))) {
        const message = `Entries of ${replaced} that seal ${number} covers were removed.`;
        findings.push({ ...finding('seal', number, 'removed', at), record: 'entry', message });
      }
      if (seal.kind === 'period') {
        const digest = await periods.digestOf(tx, subject);
        if (digest !== seal.digest && !(await hasExpired(tx, purge, seal, digest !== undefined))) {
          findings.push(finding('period', subject, digest ? 'changed' : 'removed', at));
        }
        work += ROWS_A_BATCH / 4;
      }
    }
    previous = seal;
    checked += 1;
    work += heads.length;
  }
  const last = checked > 0 ? String(previous.number) : null;
  return { checked, findings, last };
}

/** `knownHash` is that of a seal which must be there. */
export const sealStage = (
  context: Context,
  periods: Periods,
  knownHash: string | undefined,
): Stage<Finding, Tx> => ({
  name: 'seal',
  counts: 'seals',
  cursor: /^-?\d{1,9}$/,
  async check(tx, after) {
    const missing = after ? [] : await findMissingSeals(tx, periods, knownHash);
    const batch = await verifySeals(tx, context, periods, after ? Number(after) : null);
    return { ...batch, findings: [...missing, ...batch.findings] };
  },
});
