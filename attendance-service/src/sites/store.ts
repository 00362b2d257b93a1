import type { Models } from '../runtime.ts';
import { fromDateColumn } from './dates.ts';
import { DEFAULT_RULES, type SiteRules } from './rules.ts';
import { createSite, createSiteIndex, type SiteIndex } from './site.ts';

/** How long a replica may go on using its copy of the sites after another has changed them. */
export const SITES_STALE_MS = 500;

export interface Sites {
  /** The sites from memory, for hot paths. Never call it inside a transaction. */
  cached(): Promise<SiteIndex>;
  /** The sites as the database, or the given transaction, has them now. */
  current(tx?: Models): Promise<SiteIndex>;
  /** Call after committing a change. */
  forget(): void;
}

async function readSiteIndex(db: Models): Promise<SiteIndex> {
  const rows = await db.site.findMany({
    include: { rules: { orderBy: { validFrom: 'asc' } }, holidays: { orderBy: { date: 'asc' } } },
    orderBy: { name: 'asc' },
  });
  const periods = await db.period.findMany({
    select: { siteKey: true, month: true, arithmetic: true },
  });
  return createSiteIndex(
    rows.map(({ key, name, rules, holidays, lockedFrom, lockedTo }) =>
      createSite({
        key,
        name,
        versions: rules.map((version) => ({
          validFrom: fromDateColumn(version.validFrom),
          // A rule that is newer than the stored version takes its default.
          rules: { ...DEFAULT_RULES, ...(version.rules as Partial<SiteRules>) },
        })),
        holidays: new Map(holidays.map((day) => [fromDateColumn(day.date), day.name])),
        locked:
          lockedFrom && lockedTo
            ? { from: fromDateColumn(lockedFrom), to: fromDateColumn(lockedTo) }
            : null,
        lockedWith: new Map(
          periods
            .filter(({ siteKey }) => siteKey === key)
            .map((row) => [row.month, row.arithmetic]),
        ),
      }),
    ),
  );
}

export function createSites({ db }: { db: Models }): Sites {
  let copy: { revisions: string; siteIndex: SiteIndex } | undefined;
  let recent: { until: number; siteIndex: Promise<SiteIndex> } | undefined;

  async function current(tx?: Models): Promise<SiteIndex> {
    const revisions = JSON.stringify(
      await (tx ?? db).site.findMany({
        select: { key: true, revision: true },
        orderBy: { key: 'asc' },
      }),
    );
    if (copy?.revisions === revisions) return copy.siteIndex;
    const siteIndex = await readSiteIndex(tx ?? db);
    // What a transaction sees may yet be rolled back.
    if (!tx) copy = { revisions, siteIndex };
    return siteIndex;
  }

  function forget(): void {
    recent = undefined;
  }

  function cached(): Promise<SiteIndex> {
    if (!recent || recent.until <= performance.now()) {
      recent = { until: performance.now() + SITES_STALE_MS, siteIndex: current() };
      recent.siteIndex.catch(forget);
    }
    return recent.siteIndex;
  }

  return { cached, current, forget };
}
