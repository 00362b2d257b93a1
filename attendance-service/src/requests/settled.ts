import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { Status } from './request.ts';

export type Decided = Exclude<Status, 'pending'>;

/** By the status that a request has, and the one that it was to get. */
const REFUSALS: Record<Status, Partial<Record<Decided, Message>>> = {
  pending: {
    cancelled: msg`This request is pending, so it cannot be cancelled.`,
  },
  approved: {
    approved: msg`This request is approved already.`,
    refused: msg`This request is approved, so it cannot be refused.`,
    withdrawn: msg`This request is approved, so it cannot be withdrawn.`,
  },
  refused: {
    approved: msg`This request is refused, so it cannot be approved.`,
    refused: msg`This request is refused already.`,
    withdrawn: msg`This request is refused, so it cannot be withdrawn.`,
    cancelled: msg`This request is refused, so it cannot be cancelled.`,
  },
  withdrawn: {
    approved: msg`This request is withdrawn, so it cannot be approved.`,
    refused: msg`This request is withdrawn, so it cannot be refused.`,
    withdrawn: msg`This request is withdrawn already.`,
    cancelled: msg`This request is withdrawn, so it cannot be cancelled.`,
  },
  cancelled: {
    approved: msg`This request is cancelled, so it cannot be approved.`,
    refused: msg`This request is cancelled, so it cannot be refused.`,
    withdrawn: msg`This request is cancelled, so it cannot be withdrawn.`,
    cancelled: msg`This request is cancelled already.`,
  },
};

/** The request may have moved on again since the decision failed. */
export const cannotBecome = (status: Status, wanted: Decided): Message =>
  REFUSALS[status][wanted] ?? msg`This request has just changed. Try again.`;
