import { sentences, verbatim, type Say } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import type { Actor } from '@muster/service-kit/audit';
import { sqlState } from '@muster/service-kit/database';
import { ApiError } from '@muster/service-kit/http';
import type { Context } from '../context.ts';
import { requireIntactSetUp } from '../evidence/require-intact.ts';
import { sealChains } from '../evidence/seal.ts';
import { changeSetUp, readSetUp, requireSite, type SetUp } from '../sites/change.ts';
import { monthRange, toDateColumn } from '../sites/dates.ts';
import type { SavedSite } from '../sites/save.ts';
import type { Site } from '../sites/site.ts';
import { personName } from '../stored-words.ts';
import { CURRENT_ARITHMETIC } from '../timesheets/arithmetic.ts';
import { findStaff } from '../timesheets/staff.ts';
import { reviewMonth, sayBlockers, type Review } from './review.ts';

const LOCK_NOT_AVAILABLE = '55P03';
const RETRY_PAUSE_MS = 100;

interface Closing {
  key: string;
  month: string;
  caller: { id: string; actor: Actor };
  say: Say;
}

function refuseLocked(site: Site, month: string): void {
  if (!site.isLocked(`${month}-01`)) return;
  throw new ApiError(
    409,
    'period_locked',
    msg`${month} is already locked at ${{ site: site.name }}.`,
  );
}

function refuseBlocked(review: Review, say: Say): void {
  const [first] = review.blockers;
  if (!first) return;
  const count = review.blockerCount - 1;
  const detail = sentences(
    first.personName && verbatim(`${say(personName(first.personName))}, ${first.date}:`),
    first.detail,
    count > 0 &&
      msg`${plural(count, { one: `${count} more to settle.`, other: `${count} more to settle.` })}`,
  );
  const blockers = sayBlockers(review.blockers, say);
  throw new ApiError(409, 'period_blocked', detail, { meta: { blockers } });
}

const CHANGED_SINCE = {
  opened: msg`The figures have changed since you opened this month. Check and approve them again.`,
  approved: msg`The figures have changed since they were approved. Check and approve them again.`,
};

const figuresChanged = (since: keyof typeof CHANGED_SINCE): ApiError =>
  new ApiError(409, 'figures_changed', CHANGED_SINCE[since]);

/**
 * `seen` is the digest of the figures that the caller was shown. They are worked out under no lock:
 * an approval names them by their digest, and is void once they differ.
 */
export async function approveMonth(
  context: Context,
  { key, month, caller, say }: Closing,
  seen?: string,
): Promise<void> {
  const openSiteIn = ({ siteIndex }: SetUp): SavedSite => {
    const site = requireSite(siteIndex, key);
    refuseLocked(site, month);
    return site;
  };
  const setUp = await readSetUp(context);
  const review = await reviewMonth(setUp, openSiteIn(setUp), month);
  refuseBlocked(review, say);
  if (seen && seen !== review.digest) throw figuresChanged('opened');
  await changeSetUp(context, caller.actor, async (change) => {
    const site = openSiteIn(change);
    const id = { siteKey: site.key, month };
    const approvedByName = (await findStaff(change.db, caller.id))?.name ?? null;
    const approval = {
      digest: review.digest,
      approvedBy: caller.id,
      approvedByName,
      approvedAt: change.now,
    };
    await change.db.prisma.period.upsert({
      where: { siteKey_month: id },
      create: { ...id, ...approval },
      update: approval,
    });
    await change.record('period.approved', `${site.key}/${month}`, { digest: review.digest });
  });
}

/** A position at or below which every past change has committed: the lock waits for their writers. */
async function settledPosition({ db, clock }: Context): Promise<bigint> {
  for (;;) {
    try {
      return await db.transaction(async (tx) => {
        // Some punches write there too, and would queue behind a longer wait.
        await tx.execute("SET LOCAL lock_timeout TO '200ms'");
        await tx.execute('LOCK TABLE past_changes IN SHARE MODE');
        const { _max } = await tx.prisma.pastChange.aggregate({ _max: { position: true } });
        return _max.position ?? 0n;
      });
    } catch (error) {
      if (sqlState(error) !== LOCK_NOT_AVAILABLE) throw error;
      await clock.sleep(RETRY_PAUSE_MS);
    }
  }
}

/** Stores the approved figures for good. Whatever changes meanwhile becomes an adjustment. */
export async function lockMonth(
  context: Context,
  { key, month, caller, say }: Closing,
  seen?: string,
): Promise<void> {
  const settled = await settledPosition(context);
  await changeSetUp(context, caller.actor, async (change) => {
    const { prisma } = change.db;
    const site = requireSite(change.siteIndex, key);
    refuseLocked(site, month);
    const id = { siteKey: site.key, month };
    const approval = await prisma.period.findUnique({ where: { siteKey_month: id } });
    if (!approval)
      throw new ApiError(409, 'not_approved', msg`Approve the month before you lock it.`);
    if (seen && seen !== approval.digest) throw figuresChanged('opened');

    await requireIntactSetUp(change.db, context, site.key);

    const review = await reviewMonth(change, site, month, (sheets) =>
      prisma.frozenSheet.createMany({
        data: sheets.map(({ id: personId, ...sheet }) => ({ ...id, personId, ...sheet })),
      }),
    );
    const { digest } = review;
    refuseBlocked(review, say);
    if (digest !== approval.digest) throw figuresChanged('approved');

    const range = monthRange(month);
    const { from, to } = site.locked ?? range;
    await prisma.site.update({
      where: { key: site.key },
      data: {
        lockedFrom: toDateColumn(from < range.from ? from : range.from),
        lockedTo: toDateColumn(to > range.to ? to : range.to),
        revision: { increment: 1 },
      },
    });
    await prisma.period.update({
      where: { siteKey_month: id },
      data: {
        lockedBy: caller.id,
        lockedByName: (await findStaff(change.db, caller.id))?.name ?? null,
        lockedAt: change.now,
        settled,
        arithmetic: CURRENT_ARITHMETIC,
      },
    });
    const subject = `${site.key}/${month}`;
    await sealChains(change.db, context, { kind: 'period', subject, digest });
    await change.record('period.locked', subject, { digest, people: review.people });
    await context.events.publish(change.db, [
      { type: 'period.locked', site: site.key, month, digest },
    ]);
  });
}
