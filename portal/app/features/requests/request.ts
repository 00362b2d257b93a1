import type { Attendance, Item } from '@muster/api-client';
import type { BadgeTone } from '../../components/index.ts';
import { hasRole, type Viewer } from '../../components/viewer.ts';
import { LEAVE_TYPES } from '../timesheets/timesheet.ts';

export const STATUSES = {
  pending: ['Waiting', 'info'],
  approved: ['Approved', 'success'],
  refused: ['Refused', 'error'],
  withdrawn: ['Withdrawn', 'neutral'],
  cancelled: ['Cancelled', 'neutral'],
} satisfies Record<string, [label: string, tone: BadgeTone]>;

const ACTIONS = { add: 'Missing time', change: 'Correction', remove: 'Removal' };

export type TimeRequest = Item<Attendance, '/requests'>;

export type FlaggedDay = Pick<
  Item<Attendance, '/exceptions'>,
  'personId' | 'personName' | 'date' | 'flag'
>;

/** Someone whom the viewer may see. */
export type Colleague = Item<Attendance, '/people'>;

export const SECOND_PERSON =
  'Someone other than you decides: their manager or HR. If there is nobody else, let them ask, and decide it yourself.';

export const ALONE =
  'You have no manager, and nobody else is in HR, so you may settle your own missing check-out. The month and the audit log will say that you did.';

export const titleOf = ({ leave, correction }: TimeRequest): string =>
  leave ? LEAVE_TYPES[leave.type] : ACTIONS[correction?.action ?? 'change'];

/** Whether to offer decisions about this person. The service enforces it. */
export const mayDecideFor = (viewer: Viewer, personId: string): boolean =>
  personId !== viewer.id &&
  (hasRole(viewer, 'hr') || (viewer.reportIds?.includes(personId) ?? viewer.hasReports));
