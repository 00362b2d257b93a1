import { inSnapshot } from '@muster/service-kit/database';
import type { AttendanceRuntime, Models, Tx } from '../runtime.ts';
import { fromDateColumn } from './dates.ts';
import { DEFAULT_RULES, type SiteRules } from './rules.ts';
import { createSite, createSiteIndex, type SiteIndex } from './site.ts';

/** How long a replica may go on using its copy of the sites after another has changed them. */
export const SITES_STALE_MS = 500;

export interface Sites {
  /** The sites from memory, for hot paths. Never call it inside a transaction. */
  cached(): Promise<SiteIndex>;
  /** The sites as the database, or the given transaction, has them now. */
  current(tx?: Tx): Promise<SiteIndex>;
  /** Call after committing a change. */
  forget(): void;
  /** Queues this process's changes, so that those waiting for a lock hold one connection in all. */
  inTurn<Result>(change: () => Promise<Result>): Promise<Result>;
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

/**
 * Differs after any write to the tables, even by other SQL. Else a change that was made and undone
 * there could live on in a copy, where `muster verify` does not see it.
 */
async function readVersion(sql: Tx): Promise<string | undefined> {
  const [row] = await sql.query<{ version: string }>(
    `SELECT encode(sha256(convert_to(string_agg(xmin::text || ctid::text, '' ORDER BY tableoid, ctid), 'UTF8')), 'hex') AS version
     FROM (${['sites', 'site_rules', 'holidays', 'periods']
       .map((table) => `SELECT tableoid, ctid, xmin FROM ${table}`)
       .join(' UNION ALL ')}) stored`,
  );
  return row?.version;
}

export function createSites({ db }: Pick<AttendanceRuntime, 'db'>): Sites {
  let copy: { version: string | undefined; siteIndex: SiteIndex } | undefined;
  let recent: { until: number; siteIndex: Promise<SiteIndex> } | undefined;

  async function current(tx?: Tx): Promise<SiteIndex> {
    const version = await readVersion(tx ?? db);
    if (copy && copy.version === version) return copy.siteIndex;
    // What a transaction sees may yet be rolled back.
    if (tx) return readSiteIndex(tx.prisma);
    copy = await inSnapshot(db, async (snapshot) => {
      return {
        version: await readVersion(snapshot),
        siteIndex: await readSiteIndex(snapshot.prisma),
      };
    });
    return copy.siteIndex;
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

  let last: Promise<unknown> = Promise.resolve();
  function inTurn<Result>(change: () => Promise<Result>): Promise<Result> {
    const result = last.then(change);
    last = result.catch(() => undefined);
    return result;
  }

  return { cached, current, forget, inTurn };
}
