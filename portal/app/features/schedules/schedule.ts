import type { Attendance, Item } from '@muster/api-client';
import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';

export type PlannedDay = Pattern['days'][number];

export type Pattern = Schedule['versions'][number]['pattern'];

export type Schedule = Item<Attendance, '/schedules'>;

export const PATTERN_NAMES: Record<keyof Pattern, Message> = {
  kind: msg`how they repeat`,
  days: msg`the days and their times`,
  worksHolidays: msg`work on holidays`,
};

const onTheClock = (time: string): number => Number(time.slice(0, 2)) * 60 + Number(time.slice(3));

function minutesOf(day: PlannedDay): number {
  if (!day) return 0;
  if ('targetMinutes' in day) return day.targetMinutes;
  return ((onTheClock(day.end) - onTheClock(day.start) + 1440) % 1440 || 1440) - day.breakMinutes;
}

/** For a rotation, the average. */
export const weeklyMinutes = ({ days }: Pattern): number =>
  (days.reduce((sum, day) => sum + minutesOf(day), 0) * 7) / days.length;
