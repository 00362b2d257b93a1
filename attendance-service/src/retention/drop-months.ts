import { SYSTEM } from '@muster/service-kit/audit';
import type { Context } from '../context.ts';
import { digestOfPurge, readLastPurge, type SealLink } from '../evidence/purges.ts';
import { isGenuineSeal, readLastSeal, sealChains, lockSeals } from '../evidence/seal.ts';
import type { Ledger } from '../facts/ledger.ts';
import type { Tx } from '../runtime.ts';
import { changeSetUp } from '../sites/change.ts';
import { monthOf, toDateColumn } from '../sites/dates.ts';
import { allowDeletion } from './allow-deletion.ts';

/** The last of the old seals that are intact. The newest seal stays, for the next to follow. */
async function lastExpiredSeal(
  tx: Tx,
  ledger: Ledger,
  lastGone: SealLink,
  before: Date,
): Promise<SealLink> {
  const newest = await readLastSeal(tx);
  const seals = await tx.prisma.seal.findMany({
    where: { at: { lt: before }, number: { lt: newest?.number ?? 0 } },
    orderBy: { number: 'asc' },
  });
  let last = lastGone;
  for (const seal of seals) {
    if (seal.previousHash !== last.hash || !(await isGenuineSeal(tx, ledger, seal))) break;
    last = seal;
  }
  return last;
}

/** Deletes the locked months before the horizon, and perhaps the seals, under a seal that says so. */
export function dropMonths(
  context: Context,
  horizon: string,
  { withSeals }: { withSeals: boolean },
): Promise<{ months: number; seals: number }> {
  const { ledger } = context;
  const month = monthOf(horizon);
  const firstKept = toDateColumn(horizon);
  return changeSetUp(context, SYSTEM, async ({ db: tx }) => {
    await lockSeals(tx);
    await allowDeletion(tx);
    const earlier = await readLastPurge(tx, ledger);

    const expired = { where: { month: { lt: month } } };
    await tx.prisma.frozenSheet.deleteMany(expired);
    const { count: months } = await tx.prisma.period.deleteMany(expired);
    const revision = { increment: 1 };
    await tx.prisma.site.updateMany({
      where: { lockedTo: { lt: firstKept } },
      data: { lockedFrom: null, lockedTo: null, revision },
    });
    await tx.prisma.site.updateMany({
      where: { lockedFrom: { lt: firstKept } },
      data: { lockedFrom: firstKept, revision },
    });

    const gone = withSeals
      ? await lastExpiredSeal(tx, ledger, earlier.lastGone, firstKept)
      : earlier.lastGone;
    const range = { gt: earlier.lastGone.number, lte: gone.number };
    await tx.prisma.sealHead.deleteMany({ where: { sealNumber: range } });
    const { count: seals } = await tx.prisma.seal.deleteMany({ where: { number: range } });

    if (months + seals > 0) {
      // The setting may have been raised since. This also seals again the chains of deleted seals.
      const subject = month > earlier.month ? month : earlier.month;
      await sealChains(tx, context, { kind: 'retention', subject, digest: digestOfPurge(gone) });
    }
    return { months, seals };
  });
}
