import { MINUTE } from '@muster/service-kit/time';
import { z } from 'zod';
import { type Plan, planOn } from '../schedules/plan.ts';
import { addDays, inForce } from '../sites/dates.ts';
import { NO_SITE, type SiteIndex } from '../sites/site.ts';
import { calculate } from '../timesheets/calculate.ts';
import { type Reading, readRecords } from '../timesheets/read-records.ts';
import type { LeaveDay, Records } from '../timesheets/records.ts';
import type { Staff } from '../timesheets/staff.ts';

export const STATES = ['in', 'break', 'late', 'absent', 'leave', 'expected', 'out', 'off'] as const;

/** Someone who has not come this long after their shift began is absent rather than late. */
const ABSENT_AFTER_MINUTES = 120;

export const boardStatusSchema = z.object({
  state: z.enum(STATES),
  since: z.iso.datetime().nullable().describe('The last punch, or the start of the shift'),
  lateMinutes: z.int(),
  site: z.string().nullable(),
  timeZone: z.string(),
});
type BoardStatus = z.output<typeof boardStatusSchema>;

const NOON = 720;

/**
 * Which halves of a day are leave, and where they meet: so that half of the shift's target is left
 * to work, or without a shift at `noon`.
 */
function halvesOf(
  leave: LeaveDay[],
  plan: Plan | null,
  noon: number,
): { first: boolean; second: boolean; middle: number } {
  const first = leave.some(({ half, startsAtNoon }) => !half || !startsAtNoon);
  const second = leave.some(({ half, startsAtNoon }) => !half || startsAtNoon);
  if (!plan?.shift) return { first, second, middle: noon };
  const toWork = Math.floor(plan.targetMinutes / 2);
  const middle = first ? plan.shift.end - toWork : plan.shift.start + toWork;
  return { first, second, middle: middle * MINUTE };
}

/** Where someone stands at this moment; undefined for someone who is not employed. */
function statusOf(records: Records, siteIndex: SiteIndex, now: number): BoardStatus | undefined {
  const site = siteIndex.of(inForce(records.placements, NO_SITE.dateAt(now))?.site);
  const today = site.dateAt(now);
  const range = { from: addDays(today, -2), to: addDays(today, 1) };
  const days = calculate(records, siteIndex, range, now);
  const day =
    days.findLast(({ flags }) => flags.includes('open')) ??
    days.find(({ date, shift }) => date === today || (shift !== null && shift.end > now));
  if (!day) return undefined;

  const status = (
    state: BoardStatus['state'],
    since?: number | null,
    late = day.lateMinutes,
  ): BoardStatus => ({
    state,
    since: since ? new Date(since).toISOString() : null,
    lateMinutes: late,
    site: day.site,
    timeZone: day.timeZone,
  });
  const open = records.intervals.find(({ outAt, abandoned }) => outAt === null && !abandoned);
  const pause = open?.breaks.find(({ endAt }) => endAt === null);
  if (open) return pause ? status('break', pause.startAt) : status('in', open.inAt);

  const plan = planOn(records.assignments, site, day.date);
  const leave = records.leave.filter(({ date }) => date === day.date);
  const { first, second, middle } = halvesOf(leave, plan, site.instantAt(day.date, NOON));
  const isOnLeave = now < middle ? first : second;
  const due = day.shift && (first ? middle : day.shift.start);
  if (day.intervals.length > 0) {
    // Whoever has worked the first half is on leave for the second.
    return isOnLeave && !first ? status('leave') : status('out', day.intervals.at(-1)?.outAt);
  }
  if (records.placements.at(-1)?.active === false) return undefined;
  if (day.flags.includes('absent')) return status('absent', due);
  if (isOnLeave) return status('leave');
  if (due === null) return status(plan?.targetMinutes ? 'expected' : 'off');
  const overdue = Math.floor((now - due) / MINUTE);
  if (overdue <= site.rulesOn(day.date).graceMinutes) return status('expected', due);
  return overdue > ABSENT_AFTER_MINUTES ? status('absent', due) : status('late', due, overdue);
}

export type BoardRow = BoardStatus & { person: Staff };

export async function readBoard(reading: Reading, people: Staff[]): Promise<BoardRow[]> {
  const today = NO_SITE.dateAt(reading.now);
  const ids = people.map((person) => person.id);
  const records = await readRecords(reading, ids, {
    from: addDays(today, -4),
    to: addDays(today, 2),
  });
  return people.flatMap((person) => {
    const own = records.get(person.id);
    const status = own && statusOf(own, reading.siteIndex, reading.now.getTime());
    return status ? [{ ...status, person }] : [];
  });
}
