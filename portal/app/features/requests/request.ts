import type { BadgeTone } from '../../components/index.ts';
import { hasRole, type Viewer } from '../../components/viewer.ts';
import type { Times } from '../punches/interval.ts';
import { LEAVE_TYPES, type FLAGS } from '../timesheets/timesheet.ts';

export const STATUSES = {
  pending: ['Waiting', 'info'],
  approved: ['Approved', 'success'],
  refused: ['Refused', 'error'],
  withdrawn: ['Withdrawn', 'neutral'],
  cancelled: ['Cancelled', 'neutral'],
} satisfies Record<string, [label: string, tone: BadgeTone]>;

const ACTIONS = { add: 'Missing time', change: 'Correction', remove: 'Removal' };

export interface TimeRequest {
  id: string;
  personId: string;
  personName: string;
  status: keyof typeof STATUSES;
  from: string;
  to: string;
  intervalId: string | null;
  correction: {
    action: keyof typeof ACTIONS;
    timeZone: string;
    before: Times | null;
    after: Times | null;
  } | null;
  leave: { type: keyof typeof LEAVE_TYPES; startsAtNoon: boolean; endsAtNoon: boolean } | null;
  reason: string | null;
  requestedBy: string;
  requestedByName: string;
  requestedAt: string;
  decidedByName: string | null;
  decidedAt: string | null;
  note: string | null;
}

export interface FlaggedDay {
  personId: string;
  personName: string;
  date: string;
  flag: keyof typeof FLAGS;
}

/** Someone whom the viewer may see. */
export interface Colleague {
  id: string;
  name: string;
  employeeNumber: string | null;
  site: string | null;
  timeZone: string;
  active: boolean;
  checkedIn: boolean;
}

export const SECOND_PERSON =
  'Someone other than you decides: their manager or HR. If there is nobody else, let them ask, and decide it yourself.';

export const titleOf = ({ leave, correction }: TimeRequest): string =>
  leave ? LEAVE_TYPES[leave.type] : ACTIONS[correction?.action ?? 'change'];

/** What to offer about someone whose records are on show. The service has the last word. */
export const mayDecideFor = (viewer: Viewer, personId: string): boolean =>
  personId !== viewer.id &&
  (hasRole(viewer, 'hr') || (viewer.reportIds?.includes(personId) ?? viewer.hasReports));
