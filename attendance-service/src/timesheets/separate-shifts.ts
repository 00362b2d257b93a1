import type { Plan } from '../schedules/plan.ts';
import { SAME_SHIFT_MINUTES, type ShiftInterval } from './group-shifts.ts';
import { lengthOf, minuteOf, overlap, type Span } from './spans.ts';

/** From first check-in to last check-out. Breakfast and dinner service still fit into it. */
const LONGEST_SPLIT_SHIFT_MINUTES = 18 * 60;
/** So long a pause is a rest if the work on either side of it is a full shift. */
const REST_MINUTES = 8 * 60;
const FULL_SHIFT_MINUTES = 6 * 60;

/** An interval without a check-out reaches no further than its check-in. */
function spanOf(intervals: ShiftInterval[]): Span {
  const ends = intervals.map(({ inAt, outAt }) => outAt ?? inAt);
  return [minuteOf(intervals[0]?.inAt ?? 0), minuteOf(Math.max(...ends))];
}

const workedIn = (intervals: ShiftInterval[]): number =>
  lengthOf(intervals.flatMap((interval) => interval.work));

/** Adds each part to the group before it, unless `isApart` says so. */
function merge(
  parts: ShiftInterval[][],
  isApart: (before: ShiftInterval[], after: ShiftInterval[]) => boolean,
): ShiftInterval[][] {
  const groups: ShiftInterval[][] = [];
  for (const part of parts) {
    const last = groups.at(-1);
    if (last && !isApart(last, part)) last.push(...part);
    else groups.push([...part]);
  }
  return groups;
}

/** The shifts among the intervals of one date. A split shift stays one. */
export function separateShifts(intervals: ShiftInterval[], plan: Plan | null): ShiftInterval[][] {
  if (intervals.length < 2) return [intervals];
  const stretches = merge(
    intervals.map((interval) => [interval]),
    (before, after) => spanOf(after)[0] - spanOf(before)[1] > SAME_SHIFT_MINUTES,
  );
  return merge(stretches, (before, after) => {
    const [start, paused] = spanOf(before);
    const [resumed, end] = spanOf(after);
    if (plan?.shift && plan.shift.start < paused && resumed < plan.shift.end) return false;
    const isFull = Math.max(workedIn(before), workedIn(after)) > FULL_SHIFT_MINUTES;
    return (
      end - start > LONGEST_SPLIT_SHIFT_MINUTES || (isFull && resumed - paused >= REST_MINUTES)
    );
  });
}

/** The shift that lateness is judged by: the one that covers most of the scheduled hours. */
export function scheduledAmong(shifts: ShiftInterval[][], plan: Plan | null): ShiftInterval[] {
  const planned = plan?.shift;
  if (!planned || shifts.length < 2) return shifts[0] ?? [];
  const covers = (shift: ShiftInterval[]): number => {
    const [start, end] = spanOf(shift);
    const isOpen = shift.at(-1)?.outAt === null;
    // A check-in without an end stands for a shift as long as the scheduled one.
    const until = isOpen ? Math.max(end, start + planned.end - planned.start) : end;
    return overlap([start, until], [planned.start, planned.end]);
  };
  return shifts.reduce((best, shift) => (covers(shift) > covers(best) ? shift : best));
}
