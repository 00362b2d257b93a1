import { MINUTE } from '@muster/service-kit/time';
import type { Tx } from '../runtime.ts';
import { addDays } from '../sites/dates.ts';
import type { Site } from '../sites/site.ts';
import { planOn } from './plan.ts';
import { readAssignments } from './store.ts';

/** A check-in further ahead of a shift than this is other work. */
const EARLIEST_ARRIVAL_MINUTES = 240;

/** The end of the scheduled shift that a check-in belongs to; null when it belongs to none. */
export async function shiftEndFor(
  db: Tx,
  site: Site,
  personId: string,
  checkInAt: Date,
): Promise<Date | null> {
  const assignments = (await readAssignments(db, [personId])).get(personId) ?? [];
  const minute = checkInAt.getTime() / MINUTE;
  for (const offset of [-1, 0, 1]) {
    const shift = planOn(assignments, site, addDays(site.dateAt(checkInAt), offset))?.shift;
    if (shift && minute >= shift.start - EARLIEST_ARRIVAL_MINUTES && minute < shift.end) {
      return new Date(shift.end * MINUTE);
    }
  }
  return null;
}
