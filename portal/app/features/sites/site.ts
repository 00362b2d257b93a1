import type { Attendance, Item } from '@muster/api-client';

export type SiteOutline = Item<Attendance, '/sites'>;

export type Rules = Site['rules'];

export const RULE_NAMES: Record<keyof Rules, string> = {
  timeZone: 'the time zone',
  night: 'the night',
  weekStart: 'the start of the week',
  shiftCounts: 'shifts across midnight',
  dailyOvertime: 'daily overtime',
  weeklyOvertimeMinutes: 'weekly overtime',
  standardDayMinutes: 'the hours in a day of leave',
  graceMinutes: 'grace',
  roundingMinutes: 'rounding',
  breaks: 'the breaks that are due',
  automaticBreaks: 'the deduction of breaks',
  restMinutes: 'rest between shifts',
  abandonAfterHours: 'when a check-out is forgotten',
  presence: 'where people check in',
  networks: 'networks',
  punchLevel: 'the weakest proof',
  punchMaxAgeSeconds: 'the oldest proof',
};

export const MOST_BREAKS = 5;

export type Site = Item<Attendance, '/sites/{key}'>;

export const sitePath = (key: string): string => `/sites/${encodeURIComponent(key)}`;

/** Of several sites none is chosen beforehand: the wrong zone would shift every punch. */
export const onlySite = ([first, second]: SiteOutline[]): string =>
  first && !second ? first.key : '';

export const isLocked = ({ locked }: SiteOutline, date: string): boolean =>
  locked !== null && locked.from <= date && date <= locked.to;
