export interface SiteOutline {
  key: string;
  name: string;
  timeZone: string;
  today: string;
  locked: { from: string; to: string } | null;
}

export interface Rules {
  timeZone: string;
  night: string | null;
  weekStart: string;
  shiftCounts: string;
  dailyOvertime: string | number;
  weeklyOvertimeMinutes: number | null;
  standardDayMinutes: number;
  graceMinutes: number;
  roundingMinutes: number;
  breaks: { afterMinutes: number; minutes: number }[];
  automaticBreaks: boolean;
  restMinutes: number | null;
  abandonAfterHours: number;
  presence: string;
  networks: string[];
  punchLevel: string;
  punchMaxAgeSeconds: number;
}

export const MOST_BREAKS = 5;

export interface Holiday {
  date: string;
  name: string;
}

export interface Site extends SiteOutline {
  rules: Rules;
  versions: { validFrom: string; rules: Rules }[];
  holidays: Holiday[];
}

export const sitePath = (key: string): string => `/sites/${encodeURIComponent(key)}`;

/** Of several sites none is chosen beforehand: the wrong zone would shift every punch. */
export const onlySite = ([first, second]: SiteOutline[]): string =>
  first && !second ? first.key : '';

export const isLocked = ({ locked }: SiteOutline, date: string): boolean =>
  locked !== null && locked.from <= date && date <= locked.to;
