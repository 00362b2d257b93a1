// The IdP takes any text as a person's site, and only the attendance service knows the sites.
import type { Attendance, Item } from '@muster/api-client';
import { Failure } from '../failure.ts';
import { count } from '../plural.ts';
import { NotRunning, type Operator } from './client.ts';

const MOST_NAMED = 10;

type SiteKey = Item<Attendance, '/operator/site-keys'>;

/** None where the identity provider runs alone. */
export async function listSiteKeys({ attendance }: Operator): Promise<SiteKey[]> {
  try {
    return await attendance.all('/operator/site-keys');
  } catch (error) {
    if (error instanceof NotRunning) return [];
    throw error;
  }
}

/** A note is no reason to fail a command. */
const keysForNotes = (operator: Operator): Promise<SiteKey[]> =>
  listSiteKeys(operator).catch((error: unknown) => {
    if (error instanceof Failure) return [];
    throw error;
  });

function note(key: string, whose: string): void {
  console.error(
    `Note: The site ${JSON.stringify(key)} ${whose} is not set up. Until it is, hours there are counted in UTC, and are in no site's export.`,
  );
}

/** For a site that people are yet to be given. */
export async function noteUnknownSite(operator: Operator, wanted: string): Promise<void> {
  const keys = await keysForNotes(operator);
  const known = keys.some(
    ({ key, isSetUp }) => isSetUp && key.toLowerCase() === wanted.toLowerCase(),
  );
  if (keys.length > 0 && !known) note(wanted, 'of --site');
}

export async function noteUnknownSites(operator: Operator): Promise<void> {
  const unknown = (await keysForNotes(operator)).filter(({ isSetUp }) => !isSetUp);
  for (const { key, people } of unknown.slice(0, MOST_NAMED)) {
    note(key, `of ${count(people, 'account')}`);
  }
  const rest = unknown.length - MOST_NAMED;
  if (rest > 0) console.error(`Note: The same goes for ${count(rest, 'more site')}.`);
}
