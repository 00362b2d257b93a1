import { sentences, type Message } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import type { Actor } from '@muster/service-kit/audit';
import { allowPauses } from '@muster/service-kit/database';
import { ApiError } from '@muster/service-kit/http';
import { quote } from '@muster/tables/read';
import type { AttendanceRuntime, Tx } from '../runtime.ts';
import type { Applying } from './applying.ts';
import type { SiteDefinition } from './definition.ts';
import { type Changes, insertSite, type SavedSite, updateSite } from './save.ts';
import type { SiteIndex } from './site.ts';
import type { Sites } from './store.ts';

const MOST_NAMED = 20;

export type Outcome = 'created' | 'updated' | 'unchanged';

/** The sites and schedules as of one moment, for reading. */
export interface SetUp {
  db: Tx;
  siteIndex: SiteIndex;
  now: Date;
}

type Parts = AttendanceRuntime & { sites: Sites };

export const readSetUp = async ({ db, sites, clock }: Parts): Promise<SetUp> => ({
  db,
  siteIndex: await sites.current(),
  now: clock.now(),
});

/** An open transaction in which nobody else changes sites or schedules, or locks a month. */
export interface Change extends SetUp {
  /** Writes an audit row for each target. */
  record(action: string, targets: string | string[], detail: Changes): Promise<void>;
}

export function changeSetUp<Result>(
  { db, sites, clock, auditLog }: Parts,
  actor: Actor,
  work: (change: Change) => Promise<Result>,
): Promise<Result> {
  async function underLock(tx: Tx): Promise<Result> {
    await allowPauses(tx);
    // Readers, and so punches, do not wait for this lock.
    await tx.execute('LOCK TABLE sites IN SHARE ROW EXCLUSIVE MODE');
    tx.afterCommit(sites.forget);
    const now = clock.now();
    return work({
      db: tx,
      siteIndex: await sites.current(tx),
      now,
      record: (action, targets, detail) =>
        auditLog.write(
          tx,
          [targets].flat().map((targetId) => ({ at: now, action, actor, targetId, detail })),
        ),
    });
  }
  return sites.inTurn(() => db.transaction(underLock));
}

function listSites({ all }: SiteIndex): Message {
  if (all.length === 0) return msg({ message: 'None is set up yet.', context: 'site' });
  const named = all.slice(0, MOST_NAMED);
  const keys = named.map((site) => site.key).join(', ');
  const count = all.length - named.length;
  if (count === 0) return msg`The sites are ${keys}.`;
  return msg`The sites are ${keys}, and ${plural(count, { one: `${count} more`, other: `${count} more` })}.`;
}

export function noSuchSite(siteIndex: SiteIndex, key: string): Message {
  return sentences(msg`There is no site ${{ key: quote(key) }}.`, listSites(siteIndex));
}

export function requireSite(siteIndex: SiteIndex, key: string): SavedSite {
  const site = siteIndex.find(key);
  if (site) return site as SavedSite;
  throw new ApiError(404, 'not_found', noSuchSite(siteIndex, key));
}

/** Audits what was changed, and lets every replica's copy know. */
export async function finishUpdate(
  change: Change,
  key: string,
  changes: Changes,
): Promise<Outcome> {
  if (Object.keys(changes).length === 0) return 'unchanged';
  await change.db.prisma.site.update({ where: { key }, data: { revision: { increment: 1 } } });
  await change.record('site.changed', key, changes);
  return 'updated';
}

export async function addSite(change: Change, definition: SiteDefinition): Promise<void> {
  const changes = await insertSite(change.db.prisma, definition);
  await change.record('site.created', definition.key, changes);
}

export async function applySite(
  change: Change,
  definition: SiteDefinition,
  applying: Applying,
): Promise<Outcome> {
  const { db, siteIndex, now } = change;
  if (!siteIndex.find(definition.key)) {
    await addSite(change, definition);
    return 'created';
  }
  const site = requireSite(siteIndex, definition.key);
  const changes = await updateSite(db, site, definition, site.dateAt(now), applying);
  return finishUpdate(change, site.key, changes);
}
