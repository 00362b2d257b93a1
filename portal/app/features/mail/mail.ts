import type { Identity, Item } from '@muster/api-client';
import { msg } from '@muster/i18n/macro';

export type MailStatus = Item<Identity, '/mail'>;
export type MailMessage = Item<Identity, '/mail/messages'>;
export type MailTest = Item<Identity, '/mail/test', 'post'>;

export const STATES = {
  waiting: msg({ message: 'Waiting', context: 'mail' }),
  stuck: msg`Stuck`,
  dropped: msg`Dropped`,
};

/** Each service sends its own mail. */
export const SENDERS = {
  identity: msg`Accounts`,
  attendance: msg({ message: 'Attendance', context: 'the service' }),
};
export type Sender = keyof typeof SENDERS;

export interface SenderStatus extends MailStatus {
  sender: Sender;
  /** The newest few that are stuck or dropped. */
  failed: MailMessage[];
}

export const totalOf = (
  statuses: MailStatus[],
  figure: 'waiting' | 'stuck' | 'dropped' | 'sentInLastDay',
): number => statuses.reduce((sum, status) => sum + status[figure], 0);

export const hasProblem = (statuses: MailStatus[]): boolean =>
  statuses.some(({ problem }) => problem);
