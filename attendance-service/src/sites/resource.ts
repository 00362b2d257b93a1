import type { Say } from '@muster/i18n';
import { type ResourceOf, resourceType } from '@muster/service-kit/http';
import { etagOf, taggedType } from '@muster/service-kit/preconditions';
import { z } from 'zod';
import { holidayName } from '../stored-words.ts';
import { rulesSchema } from './rules.ts';
import type { SavedSite } from './save.ts';
import type { Site } from './site.ts';

const outline = z.object({
  key: z.string(),
  name: z.string(),
  timeZone: z.string(),
  today: z.string(),
  locked: z.object({ from: z.string(), to: z.string() }).nullable(),
});
export const outlines = resourceType('sites', outline);
export const details = taggedType(
  'sites',
  outline.extend({
    rules: rulesSchema.describe('In force today'),
    versions: z.array(z.object({ validFrom: z.string(), rules: rulesSchema })),
    holidays: z.array(z.object({ date: z.string(), name: z.string() })),
  }),
);
export function outlineOf(site: Site, now: Date): z.output<typeof outline> {
  const { key, name, locked } = site;
  const { timeZone } = site.rulesAt(now);
  return { key: key ?? '', name, timeZone, today: site.dateAt(now), locked };
}

export const siteEtag = ({ name, versions, holidays }: Site): string =>
  etagOf([name, versions, Object.fromEntries(holidays)]);

export const detailsOf = (site: SavedSite, now: Date, say: Say): ResourceOf<typeof details> =>
  details.of(
    site.key,
    {
      ...outlineOf(site, now),
      rules: site.rulesAt(now),
      versions: site.versions,
      holidays: [...site.holidays].map(([date, name]) => ({ date, name: say(holidayName(name)) })),
    },
    siteEtag(site),
  );
