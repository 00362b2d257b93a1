import type { Tx } from '../runtime.ts';
import { addDays } from './dates.ts';
import type { Site } from './site.ts';

/** No shift is longer, so none reaches further past a lock. */
const LONGEST_SHIFT_DAYS = 3;

/**
 * A shift that began on a locked day is paid by the rules and holidays of the open days it runs
 * into. Call this with the dates on which those changed, so that it gets its adjustment.
 */
export async function markShiftsAcrossLock(sql: Tx, site: Site, dates: string[]): Promise<void> {
  if (!site.locked) return;
  const { to } = site.locked;
  if (!dates.some((date) => to < date && date <= addDays(to, LONGEST_SHIFT_DAYS))) return;
  const startOf = (days: number): Date => new Date(site.instantAt(addDays(to, days)));
  // From the last locked day to the first open one: a shift may go on after a break at midnight.
  await sql.query(
    `SELECT count(note_past_change(person_id, $2::date, $2::date)::text) FROM (
       SELECT DISTINCT person_id FROM intervals
       WHERE lower(site) = lower($1) AND in_at >= $3::timestamptz AND in_at < $5::timestamptz
         AND out_at > $4::timestamptz ORDER BY person_id) workers`,
    [site.key, to, startOf(-LONGEST_SHIFT_DAYS), startOf(0), startOf(2)],
  );
}
