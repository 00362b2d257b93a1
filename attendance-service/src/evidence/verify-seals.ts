import { sentences, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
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
  message: Message,
): Finding {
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
    finding(
      'seal',
      `of the locked month ${subject}`,
      'removed',
      undefined,
      msg`Seal of the locked month ${{ month: subject }} was removed.`,
    ),
  );
  if (!knownHash || (await hasSeal(tx, { hash: knownHash }))) return missing;
  const { month, lastGone } = await readLastPurge(tx, ledger);
  const message = sentences(
    msg`Seal ${{ hash: knownHash }} was removed, or the hash is mistyped.`,
    lastGone.number > 0 &&
      msg`Retention has deleted the seals from before ${month}: if it is one of those, give a later one.`,
  );
  return [finding('seal', knownHash, 'removed', undefined, message), ...missing];
}

/** Retention has deleted the month, which is now absent, or was locked anew under another seal. */
async function hasExpired(db: Tx, purge: Purge, seal: Seal, isLocked: boolean): Promise<boolean> {
  const { number, subject } = seal;
  if (number > purge.number || subject.slice(-7) >= purge.month) return false;
  return !isLocked || hasSeal(db, { subject, number: { gt: number } });
}

/** Says so where a log was rolled back since a seal, or begun anew. */
async function checkLogs(tx: Tx, context: Context, seal: Seal): Promise<Message | undefined> {
  const { number } = seal;
  const ends = JSON.parse(seal.logEnds ?? '{}') as LogEnds;
  for (const log of logsOf(context)) {
    const extent = ends[log.name];
    if (!extent || (await holdsExtent(tx, log, extent))) continue;
    if (log.name === 'row_history') {
      return extent.end
        ? msg`Entries of the row history that seal ${number} covers were removed.`
        : msg`The head of the chain of the row history was not intact when seal ${number} was made.`;
    }
    return extent.end
      ? msg`Entries of the attendance audit log that seal ${number} covers were removed.`
      : msg`The head of the chain of the attendance audit log was not intact when seal ${number} was made.`;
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
    if (number > due) {
      const message = msg`Seal ${{ number: due }} was removed.`;
      findings.push(finding('seal', due, 'removed', previous.at ?? at, message));
    }
    if (hashOfSeal(ledger, seal, heads) !== seal.hash) {
      const isFollowed = await hasSeal(tx, { previousHash: seal.hash });
      findings.push(
        isFollowed
          ? finding('seal', number, 'changed', at, msg`Seal ${number} was changed.`)
          : finding(
              'seal',
              number,
              'changed or inserted',
              at,
              msg`Seal ${number} was changed or inserted.`,
            ),
      );
    } else if (number === due && seal.previousHash !== previous.hash) {
      const message = msg`Seal ${number} was changed: it does not follow the one before.`;
      findings.push(finding('seal', number, 'changed', at, message));
    } else {
      // Every later seal would say the same.
      const message: Message | undefined = hasLogFinding
        ? undefined
        : await checkLogs(tx, context, seal);
      if (message) {
        findings.push({ ...finding('seal', number, 'removed', at, message), record: 'entry' });
        hasLogFinding = true;
      }
      if (seal.kind === 'period') {
        const digest = await periods.digestOf(tx, subject);
        if (digest !== seal.digest && !(await hasExpired(tx, purge, seal, digest !== undefined))) {
          const message = digest
            ? msg`The locked month ${{ month: subject }} was changed.`
            : msg`The locked month ${{ month: subject }} was removed, or is no longer locked whole.`;
          findings.push(finding('period', subject, digest ? 'changed' : 'removed', at, message));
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
