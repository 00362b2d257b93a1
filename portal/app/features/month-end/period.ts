import type { Figures } from '../timesheets/timesheet.ts';

export type Blocker = { kind: 'not-over' | 'out-of-order'; personId: null } | PersonalBlocker;

export interface PersonalBlocker {
  kind: 'open' | 'missing-check-out' | 'pending-request';
  detail: string;
  personId: string;
  personName: string;
  date: string;
  intervalId: string | null;
}

export type Signature = { name: string | null; at: string } | null;

/** One site's month. */
export interface Period {
  site: string;
  siteName: string;
  month: string;
  state: 'open' | 'approved' | 'changed' | 'locked';
  approved: Signature;
  locked: Signature;
  people: number;
  totals: Figures;
  adjustments: number;
  /** The first few of `blockerCount`. */
  blockers: Blocker[];
  blockerCount: number;
  exceptionCount: number;
  siteless: { id: string; name: string }[];
  digest: string;
}

export const monthPath = (site: string, month: string): string =>
  `/month-end/${encodeURIComponent(site)}/${month}`;
