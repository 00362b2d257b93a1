import { MINUTE } from '@muster/service-kit/time';
import { dayNumber, inForce, weekdayOf } from '../sites/dates.ts';
import type { Site } from '../sites/site.ts';
import { type Pattern, shiftClock } from './pattern.ts';

export interface Schedule {
  id: string;
  name: string;
  /** Oldest first. */
  versions: { validFrom: string; pattern: Pattern }[];
}

export interface Assignment {
  validFrom: string;
  /** Null ends the schedule before it. */
  schedule: Schedule | null;
  /** A date on which a rotation is at its first day. */
  cycleStart: string;
}

/** What a schedule expects on one date. */
export interface Plan {
  /** 0 on a day off. */
  targetMinutes: number;
  /** In minutes since the epoch; null on a day off and with flexible hours. */
  shift: { start: number; end: number } | null;
}

const DAY_OFF: Plan = { targetMinutes: 0, shift: null };

/** Which of a pattern's days falls on a date, from 0. A cycle runs before its start too. */
export function dayIndexOf({ kind, days }: Pattern, cycleStart: string, date: string): number {
  if (kind === 'weekly') return weekdayOf(dayNumber(date));
  return (((dayNumber(date) - dayNumber(cycleStart)) % days.length) + days.length) % days.length;
}

/** Null for a person with no schedule on that date. Assignments come oldest first. */
export function planOn(assignments: Assignment[], site: Site, date: string): Plan | null {
  const assignment = inForce(assignments, date);
  const pattern = inForce(assignment?.schedule?.versions ?? [], date)?.pattern;
  if (!assignment || !pattern) return null;
  if (site.holidays.has(date) && !pattern.worksHolidays) return DAY_OFF;

  const day = pattern.days[dayIndexOf(pattern, assignment.cycleStart, date)];
  if (!day) return DAY_OFF;
  if ('targetMinutes' in day) return { targetMinutes: day.targetMinutes, shift: null };

  const [from, to] = shiftClock(day);
  const start = Math.floor(site.instantAt(date, from) / MINUTE);
  const end = Math.floor(site.instantAt(date, to) / MINUTE);
  // A short shift can vanish in the hour that the clocks skip.
  if (end <= start) return DAY_OFF;
  return { targetMinutes: Math.max(0, end - start - day.breakMinutes), shift: { start, end } };
}
