import type { Attendance, Item } from '@muster/api-client';
import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { BadgeTone } from '../../components/index.ts';
import { hasRole, type Viewer } from '../../components/viewer.ts';
import { LEAVE_TYPES } from '../timesheets/timesheet.ts';

export const STATUSES = {
  pending: [msg({ message: 'Waiting', context: 'request' }), 'info'],
  approved: [msg({ message: 'Approved', context: 'request' }), 'success'],
  refused: [msg({ message: 'Refused', context: 'request' }), 'error'],
  withdrawn: [msg({ message: 'Withdrawn', context: 'request' }), 'neutral'],
  cancelled: [msg({ message: 'Cancelled', context: 'request' }), 'neutral'],
} satisfies Record<string, [label: Message, tone: BadgeTone]>;

const ACTIONS = {
  add: msg`Missing time`,
  change: msg`Correction`,
  remove: msg({ message: 'Removal', context: 'request' }),
};

export type TimeRequest = Item<Attendance, '/requests'>;

export type FlaggedDay = Pick<
  Item<Attendance, '/exceptions'>,
  'personId' | 'personName' | 'date' | 'flag'
>;

/** Someone whom the viewer may see. */
export type Colleague = Item<Attendance, '/people'>;

export const SECOND_PERSON = msg`Someone other than you decides: their manager or HR. If there is nobody else, let them ask, and decide it yourself.`;

export const ALONE = msg`You have no manager, and nobody else is in HR, so you may settle your own missing check-out. The month and the audit log will say that you did.`;

export const titleOf = ({ leave, correction }: TimeRequest): Message =>
  leave ? LEAVE_TYPES[leave.type] : ACTIONS[correction?.action ?? 'change'];

/** Whether to offer decisions about this person. The service enforces it. */
export const mayDecideFor = (viewer: Viewer, personId: string): boolean =>
  personId !== viewer.id &&
  (hasRole(viewer, 'hr') || (viewer.reportIds?.includes(personId) ?? viewer.hasReports));
