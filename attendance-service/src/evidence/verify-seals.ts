import { english } from '@muster/i18n/english';
import { instantOf, holdsExtent, type Batch, type Stage } from '@muster/service-kit/chained-log';
import type { Context } from '../context.ts';
import type { Tx } from '../runtime.ts';
import type { Finding } from './finding.ts';
import { readLastPurge, type Purge, type SealLink } from './purges.ts';
import { hashOfSeal, hasSeal, logsOf, readHeads, type LogEnds, type Seal } from './seal.ts';

const SEALS_A_BATCH = 200;
const ROWS_A_BATCH = 20_000;

/** The locked months, each known by the subject of its seal. */
export interface Periods {
  /** The months with no seal that are locked, or have figures stored as if they were. */
  unsealed(sql: Tx): Promise<string[]>;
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
  tx: Tx,
  { ledger }: Context,
  periods: Periods,
  knownHash: string | undefined,
): Promise<Finding[]> {
  const missing = (await periods.unsealed(tx)).map((subject) =>
    finding('seal', `of the locked month ${subject}`, 'removed', undefined),
  );
  if (!knownHash || (await hasSeal(tx, { hash: knownHash }))) return missing;
  const { month, lastGone } = await readLastPurge(tx, ledger);
  const expired = `. Retention has deleted the seals from before ${month}: if it is one of those, give a later one`;
  const note = `, or the hash is mistyped${lastGone.number > 0 ? expired : ''}`;
  return [finding('seal', knownHash, 'removed', undefined, note), ...missing];
}

/** Retention has deleted the month, which is now absent, or was locked anew under another seal. */
async function hasExpired(db: Tx, purge: Purge, seal: Seal, isLocked: boolean): Promise<boolean> {
  const { number, subject } = seal;
  if (number > purge.number || subject.slice(-7) >= purge.month) return false;
  return !isLocked || hasSeal(db, { subject, number: { gt: number } });
}

/** Says so where a log was rolled back since a seal, or begun anew. */
async function checkLogs(tx: Tx, context: Context, seal: Seal): Promise<string | undefined> {
  const ends = JSON.parse(seal.logEnds ?? '{}') as LogEnds;
  for (const log of logsOf(context)) {
    const extent = ends[log.name];
    if (!extent || (await holdsExtent(tx, log, extent))) continue;
    return extent.end
      ? `Entries of ${english(log.title)} that seal ${seal.number} covers were removed.`
      : `The head of the chain of ${english(log.title)} was not intact when seal ${seal.number} was made.`;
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
  let hasLogFinding = false;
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
      // Every later seal would say the same.
      const message: string | undefined = hasLogFinding
        ? undefined
        : await checkLogs(tx, context, seal);
      if (message) {
        findings.push({ ...finding('seal', number, 'removed', at), record: 'entry', message });
        hasLogFinding = true;
      }
      if (seal.kind === 'period') {
        const digest = await periods.digestOf(tx, subject);
        if (digest !== seal.digest && !(await hasExpired(tx, purge, seal, digest !== undefined))) {
          findings.push(
            digest
              ? finding('period', subject, 'changed', at)
              : finding('period', subject, 'removed', at, ', or is no longer locked whole'),
          );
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
    const missing = after ? [] : await findMissingSeals(tx, context, periods, knownHash);
    const batch = await verifySeals(tx, context, periods, after ? Number(after) : null);
    return { ...batch, findings: [...missing, ...batch.findings] };
  },
});
