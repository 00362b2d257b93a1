import { msg } from '@muster/i18n/macro';
import type { SetUp } from '../sites/change.ts';
import { addDays } from '../sites/dates.ts';
import { lockedError } from '../sites/save.ts';
import type { Site } from '../sites/site.ts';

/** A site whose locked months a change to these people's schedules from that date would reach. */
export async function findLock(
  { db, siteIndex }: SetUp,
  personIds: string[],
  validFrom: string,
): Promise<Site | undefined> {
  const places = await db.query<{ site: string | null }>(
    `SELECT DISTINCT a.site FROM placements a WHERE a.person_id = ANY($1::uuid[])
       AND NOT EXISTS (SELECT FROM placements b WHERE b.person_id = a.person_id
         AND b.valid_from > a.valid_from AND b.valid_from < $2::timestamptz)`,
    [personIds, addDays(validFrom, -1)],
  );
  return places
    .map((place) => siteIndex.of(place.site))
    .find(({ locked }) => locked && validFrom <= locked.to);
}

export async function refuseLocked(
  setUp: SetUp,
  personIds: string[],
  validFrom: string,
  at: string,
): Promise<void> {
  const site = await findLock(setUp, personIds, validFrom);
  if (!site) return;
  const refusal = msg`A schedule from ${{ day: validFrom }} would change a locked month of ${{ site: site.name }}.`;
  throw lockedError(site, refusal, `${at}/validFrom`);
}
