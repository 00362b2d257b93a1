import { NO_SITE, type SiteIndex } from './site.ts';

/** Today at the site with this key. For the whole company, the first site by name stands in. */
export const todayAt = (
  { siteIndex, now }: { siteIndex: SiteIndex; now: Date },
  key?: string,
): string => (siteIndex.find(key) ?? siteIndex.all[0] ?? NO_SITE).dateAt(now);
