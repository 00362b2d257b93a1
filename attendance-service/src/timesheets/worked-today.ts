import { lastPunchAt, stateAt, type Timing } from '../facts/interval.ts';
import type { Site } from '../sites/site.ts';
import { workOf } from './breaks.ts';
import { minutesOn, sharesOf } from './count-intervals.ts';
import { groupShifts } from './group-shifts.ts';
import { toBreaks } from './read-records.ts';
import { separateShifts } from './separate-shifts.ts';
import { lengthOf } from './spans.ts';

const RUNNING = 'running';

/**
 * Today's work as the timesheet would count it after a check-out now, with all of a shift that
 * began yesterday and still runs. It is on a hot path, so it does without the person's schedule.
 */
export function workedToday(recent: Timing[], site: Site, now: Date): number {
  const intervals = recent.flatMap((interval, index) => {
    const state = stateAt(interval, now);
    if (state !== 'open' && state !== 'closed') return [];
    return {
      id: state === 'open' ? RUNNING : String(index),
      site: site.key,
      inAt: interval.inAt.getTime(),
      outAt: interval.outAt?.getTime() ?? Math.max(now.getTime(), lastPunchAt(interval).getTime()),
      abandoned: false,
      source: 'punch',
      breaks: toBreaks(interval.breaks),
    };
  });
  const today = site.dateAt(now);
  let minutes = 0;
  for (const [date, ofDate] of groupShifts(intervals, { siteOf: () => site, planOn: () => null })) {
    for (const shift of separateShifts(ofDate, null)) {
      const work = workOf(shift, site.rulesOn(date));
      const runs = shift.some(({ id }) => id === RUNNING);
      minutes += runs ? lengthOf(work) : minutesOn(today, sharesOf({ site, date }, work));
    }
  }
  return minutes;
}
