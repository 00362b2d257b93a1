import { DAY } from '@muster/service-kit/time';
import { Temporal } from 'temporal-polyfill';
import { NO_SITE_NAME } from '../stored-words.ts';
import { addDays, BEGINNING, DAY_MINUTES, dateOfDay, inForce, type DateRange } from './dates.ts';
import { DEFAULT_RULES, type SiteRules } from './rules.ts';

export interface SiteRecord {
  /** Null for `NO_SITE`, the default for people who have no site. */
  key: string | null;
  name: string;
  /** Oldest first; never empty. */
  versions: { validFrom: string; rules: SiteRules }[];
  /** Names by date. */
  holidays: ReadonlyMap<string, string>;
  /** The locked months, which always follow one another. */
  locked: DateRange | null;
  /** By locked month, the version of the calculation, where the lock recorded one. */
  lockedWith?: ReadonlyMap<string, number | null>;
}

/** A site with its calendar. Instants are milliseconds since the epoch. */
export interface Site extends SiteRecord {
  rulesOn(date: string): SiteRules;
  rulesAt(instant: Date | number): SiteRules;
  /** The site's date at an instant. */
  dateAt(instant: Date | number): string;
  /**
   * When the site's clocks show so many minutes past midnight of a date; 1440 and more reach into
   * the next days. A time that occurs twice is the first, and a skipped one moves forward.
   */
  instantAt(date: string, minutes?: number): number;
  isLocked(date: string): boolean;
}

export function createSite(record: SiteRecord): Site {
  const rulesOn = (date: string): SiteRules =>
    (inForce(record.versions, date) ?? record.versions[0])?.rules ?? DEFAULT_RULES;

  // Zone arithmetic is slow and everyone at a site shares the answers.
  const instants = new Map<string, Map<number, number>>();
  function instantAt(date: string, minutes = 0): number {
    if (minutes >= DAY_MINUTES) return instantAt(addDays(date, 1), minutes - DAY_MINUTES);
    let known = instants.get(date);
    if (!known) instants.set(date, (known = new Map<number, number>()));
    let instant = known.get(minutes);
    if (instant === undefined) {
      instant = Temporal.PlainDate.from(date).toZonedDateTime({
        timeZone: rulesOn(date).timeZone,
        plainTime: { hour: Math.floor(minutes / 60), minute: minutes % 60 },
      }).epochMilliseconds;
      known.set(minutes, instant);
    }
    return instant;
  }

  function dateAt(at: Date | number): string {
    const instant = Number(at);
    let day = Math.floor(instant / DAY) + 1;
    while (instantAt(dateOfDay(day)) > instant) day -= 1;
    return dateOfDay(day);
  }

  const { locked } = record;
  return {
    ...record,
    rulesOn,
    rulesAt: (instant) => rulesOn(dateAt(instant)),
    dateAt,
    instantAt,
    isLocked: (date) => locked !== null && locked.from <= date && date <= locked.to,
  };
}

/** Stands in where a person has no site, or one that is not set up: UTC and the default rules. */
export const NO_SITE = createSite({
  key: null,
  name: NO_SITE_NAME,
  versions: [{ validFrom: BEGINNING, rules: DEFAULT_RULES }],
  holidays: new Map(),
  locked: null,
});

/** Every site, as of one moment. */
export interface SiteIndex {
  all: Site[];
  find(key: string | null | undefined): Site | undefined;
  /** Like `find`, with {@link NO_SITE} for an unknown key. */
  of(key: string | null | undefined): Site;
}

export function createSiteIndex(all: Site[]): SiteIndex {
  // Directories spell a site as they like: "Berlin" is the site berlin.
  const byKey = new Map(all.map((site) => [site.key?.toLowerCase(), site]));
  const find: SiteIndex['find'] = (key) => (key ? byKey.get(key.toLowerCase()) : undefined);
  return { all, find, of: (key) => find(key) ?? NO_SITE };
}
