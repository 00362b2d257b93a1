import { addDays, monthOf, monthRange } from '../sites/dates.ts';
import type { Site } from '../sites/site.ts';
import { arithmeticOn } from './arithmetic.ts';
import { calculate, emptyDay, reachOf } from './calculate.ts';
import { addFigures, type Day, isZero } from './day.ts';
import { linesOf, readFrozen } from './frozen.ts';
import { type Reading, readRecords } from './read-records.ts';

/** The first day after a site's locked months, on which its adjustments are posted. */
export const firstOpenDay = (site: Site): string | null =>
  site.locked && addDays(site.locked.to, 1);

interface Change {
  personId: string;
  site: string;
  month: string;
}

/** What the records say now, less what was locked, earlier adjustments included. */
function differences(site: Site, month: string, live: Day[], frozen: Day[]): Day[] {
  const postedOn = firstOpenDay(site);
  if (!postedOn) return [];
  const lines = new Map<string, Day>();
  const count = (day: Day, sign: 1 | -1): void => {
    const adjusts = day.adjusts ?? day.date;
    if (day.site !== site.key || monthOf(adjusts) !== month) return;
    const line = lines.get(adjusts) ?? { ...emptyDay(site, postedOn), holiday: null, adjusts };
    line.flags = ['adjustment'];
    addFigures(line, day, sign);
    lines.set(adjusts, line);
  };
  for (const day of live) count(day, 1);
  for (const day of frozen) count(day, -1);
  return [...lines.values()].filter((line) => !isZero(line));
}

/** The adjustment lines for what changed in these sites' locked months since their last lock. */
export async function readAdjustments(
  reading: Reading,
  ids: string[],
  sites: Site[],
): Promise<Map<string, Day[]>> {
  const { db, siteIndex, now } = reading;
  const adjustments = new Map<string, Day[]>();
  if (sites.length === 0) return adjustments;
  const changes = await db.query<Change>(
    `SELECT c.person_id AS "personId", s.key AS site, c.month
     FROM sites s
     JOIN periods p ON p.site_key = s.key AND p.month = to_char(s.locked_to, 'YYYY-MM')
     JOIN past_changes c ON c.position > p.settled
       AND c.month BETWEEN to_char(s.locked_from, 'YYYY-MM') AND p.month
     WHERE s.key = ANY($2::text[]) AND c.person_id = ANY($1::uuid[]) ORDER BY c.month`,
    [ids, sites.map((site) => site.key)],
  );
  const first = changes[0];
  const last = changes.at(-1);
  if (!first || !last) return adjustments;

  const changed = [...new Set(changes.map((change) => change.personId))];
  const range = { from: monthRange(first.month).from, to: monthRange(last.month).to };
  const frozen = await readFrozen(db, changed, first.month);
  for (const [personId, records] of await readRecords(reading, changed, reachOf(range))) {
    const lines = changes
      .filter((change) => change.personId === personId)
      .flatMap(({ site: key, month }) => {
        const site = siteIndex.of(key);
        const dates = monthRange(month);
        const arithmetic = arithmeticOn(site, dates.from);
        const live = calculate(records, siteIndex, dates, now.getTime(), arithmetic);
        return differences(site, month, live, linesOf(frozen.get(personId)));
      });
    adjustments.set(personId, lines);
  }
  return adjustments;
}
