// The IdP knows no sites, so whoever imports may tell it which there are.
import { headerKey } from '@muster/tables/read';
import { z } from 'zod';
import { personFields } from '../../directory/person.ts';
import type { Entry } from './candidate.ts';

export const siteListSchema = z
  .array(z.object({ key: personFields.site, name: z.string().max(200) }))
  .max(10_000);
export type KnownSite = z.infer<typeof siteListSchema>[number];

export const unknownSitesSchema = z.array(
  z.object({ site: z.string(), people: z.number(), firstRow: z.number() }),
);

/** Gives the key of the one site that a text names, by its key or its name; else the text. */
export function siteFinder(sites: KnownSite[]): (text: string | undefined) => string | undefined {
  const byKey = new Map(sites.map(({ key }) => [key.toLowerCase(), key]));
  /** Null where a spelling fits several sites. */
  const bySpelling = new Map<string, string | null>();
  for (const { key, name } of sites) {
    for (const spelling of new Set([key, name].map(headerKey).filter(Boolean))) {
      bySpelling.set(spelling, bySpelling.has(spelling) ? null : key);
    }
  }
  return (text) =>
    text && (byKey.get(text.toLowerCase()) ?? bySpelling.get(headerKey(text)) ?? text);
}

/** The sites that active people would have, and that are not among `sites`, if any are given. */
export function unknownSitesOf(
  entries: Entry[],
  sites: KnownSite[],
): z.infer<typeof unknownSitesSchema> {
  const known = new Set(sites.map(({ key }) => key.toLowerCase()));
  const unknown = new Map<string, z.infer<typeof unknownSitesSchema>[number]>();
  for (const {
    candidate,
    after: { site, active },
  } of sites.length > 0 ? entries : []) {
    if (!site || !active || known.has(site.toLowerCase())) continue;
    const seen = unknown.get(site) ?? { site, people: 0, firstRow: candidate.row };
    unknown.set(site, {
      site,
      people: seen.people + 1,
      firstRow: Math.min(seen.firstRow, candidate.row),
    });
  }
  return [...unknown.values()].sort((a, b) => a.firstRow - b.firstRow);
}
