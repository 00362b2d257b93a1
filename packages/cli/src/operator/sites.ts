// The IdP takes any text as a person's site, and only the attendance service knows the sites.
import { Failure } from '../failure.ts';
import { count } from '../plural.ts';
import { NotRunning, type Operator } from './client.ts';

const MOST_NAMED = 10;

interface SiteKey {
  key: string;
  isSetUp: boolean;
  people: number;
}

/** None where the identity provider runs alone. */
export async function listSiteKeys({ attendance }: Operator): Promise<SiteKey[]> {
  try {
    const response = await attendance.request('/operator/site-keys');
    const { data } = (await response.json()) as { data: { attributes: SiteKey }[] };
    return data.map(({ attributes }) => attributes);
  } catch (error) {
    if (error instanceof NotRunning) return [];
    throw error;
  }
}

/** Before there is any site, every key passes: people may come first. */
export async function refuseUnknownSite(operator: Operator, wanted: string): Promise<void> {
  const keys = (await listSiteKeys(operator)).flatMap(({ key, isSetUp }) => (isSetUp ? key : []));
  if (keys.length === 0 || keys.some((key) => key.toLowerCase() === wanted.toLowerCase())) return;
  throw new Failure(
    `There is no site "${wanted}". Add it first, or use one of ${keys.join(', ')}.`,
  );
}

export async function noteUnknownSites(operator: Operator): Promise<void> {
  const unknown = (await listSiteKeys(operator)).filter(({ isSetUp }) => !isSetUp);
  for (const { key, people } of unknown.slice(0, MOST_NAMED)) {
    console.error(
      `Note: The site ${JSON.stringify(key)} of ${count(people, 'account')} is not set up. Until it is, their hours are counted in UTC, and are in no site's export.`,
    );
  }
}
