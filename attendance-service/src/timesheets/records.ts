import type { Assignment } from '../schedules/plan.ts';

/** Instants are milliseconds since the epoch. */
export interface WorkInterval {
  id: string;
  site: string | null;
  inAt: number;
  outAt: number | null;
  /** Its check-out will never come. */
  abandoned: boolean;
  source: string;
  breaks: { startAt: number; endAt: number | null }[];
}

export interface Placement {
  validFrom: string;
  site: string | null;
  active: boolean;
}

export interface LeaveDay {
  date: string;
  type: string;
  half: boolean;
  /** Of half a day: it is the second half. */
  startsAtNoon?: boolean;
  /** False for time off in lieu, which is taken from the balance. */
  credited: boolean;
}

/** All that one person's timesheet follows from, beside the sites. Dated lists come oldest first. */
export interface Records {
  placements: Placement[];
  assignments: Assignment[];
  intervals: WorkInterval[];
  leave: LeaveDay[];
}
