import { SYSTEM } from '@muster/service-kit/audit';
import type { Context } from '../context.ts';
import { digestOfPurge, readLastPurge, type SealLink } from '../evidence/purges.ts';
import { isGenuineSeal, SEAL_COLUMNS, sealChains, takeTurn, type Seal } from '../evidence/seal.ts';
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
  const seals = await tx.query<Seal>(
    `SELECT ${SEAL_COLUMNS} FROM seals
     WHERE at < $1 AND number < (SELECT max(number) FROM seals) ORDER BY number`,
    [before],
  );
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
  return changeSetUp(context, SYSTEM, async ({ db: tx }) => {
    await takeTurn(tx);
    await allowDeletion(tx);
    const earlier = await readLastPurge(tx, ledger);

    await tx.execute('DELETE FROM frozen_sheets WHERE month < $1', [month]);
    const months = await tx.execute('DELETE FROM periods WHERE month < $1', [month]);
    await tx.execute(
      `UPDATE sites SET revision = revision + 1,
         locked_from = CASE WHEN locked_to >= $1::date THEN $1::date END,
         locked_to = CASE WHEN locked_to >= $1::date THEN locked_to END
       WHERE locked_from < $1::date`,
      [horizon],
    );

    const gone = withSeals
      ? await lastExpiredSeal(tx, ledger, earlier.lastGone, toDateColumn(horizon))
      : earlier.lastGone;
    const range = [earlier.lastGone.number + 1, gone.number];
    await tx.execute('DELETE FROM seal_heads WHERE seal_number BETWEEN $1 AND $2', range);
    const seals = await tx.execute('DELETE FROM seals WHERE number BETWEEN $1 AND $2', range);

    if (months + seals > 0) {
      // The setting may have been raised since. This also seals again the chains of deleted seals.
      const subject = month > earlier.month ? month : earlier.month;
      await sealChains(tx, context, { kind: 'retention', subject, digest: digestOfPurge(gone) });
    }
    return { months, seals };
  });
}
