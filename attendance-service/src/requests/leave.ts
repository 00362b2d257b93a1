import { forZod, verbatim, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import { z } from 'zod';
import { LEAVE_TYPES, type LeaveDetail } from '../facts/leave.ts';
import type { Tx } from '../runtime.ts';
import { dateSchema, dayNumber, toDateColumn } from '../sites/dates.ts';

const LONGEST_DAYS = 1100;

/** The first and last half day, counted from 1970. */
const halvesOf = (leave: LeaveDetail): [first: number, last: number] => [
  dayNumber(leave.from) * 2 + (leave.startsAtNoon ? 1 : 0),
  dayNumber(leave.to) * 2 + (leave.endsAtNoon ? 0 : 1),
];

export const leaveBody = z
  .strictObject({
    personId: z.guid().toLowerCase().optional().describe('Whose leave; the caller by default.'),
    type: z.enum(LEAVE_TYPES),
    from: dateSchema,
    to: dateSchema.describe('Included.'),
    startsAtNoon: z.boolean().default(false).describe('Only the second half of the first day.'),
    endsAtNoon: z.boolean().default(false).describe('Only the first half of the last day.'),
    reason: z.string().trim().max(1000).optional(),
  })
  .superRefine((leave, context) => {
    const [first, last] = halvesOf(leave);
    const refuse = (message: Message): void =>
      context.addIssue({ code: 'custom', path: ['to'], message: forZod(message) });
    if (leave.to < leave.from) refuse(msg`The last day cannot come before the first.`);
    else if (last < first) {
      refuse(msg`One day cannot both start and end at noon. Choose one half.`);
    }
    if (last - first >= LONGEST_DAYS * 2) {
      refuse(msg`Ask for at most ${{ most: LONGEST_DAYS }} days at a time.`);
    }
  });

const secondHalfOf = (day: Message): Message => msg`${day} (second half)`;
const firstHalfOf = (day: Message): Message => msg`${day} (first half)`;

/** Never with the type, which is private and must stay out of mail. */
export function describeLeave(
  { from, to, startsAtNoon, endsAtNoon }: LeaveDetail,
  writeDay: (day: string) => Message,
): Message {
  const start = startsAtNoon ? secondHalfOf(writeDay(from)) : writeDay(from);
  const end = endsAtNoon ? firstHalfOf(writeDay(to)) : writeDay(to);
  if (from === to) return endsAtNoon ? end : start;
  return msg`${start} to ${end}`;
}

/** Call it with the person's chain locked. */
export async function refuseDoubleLeave(
  tx: Tx,
  personId: string,
  leave: LeaveDetail,
): Promise<void> {
  const others = await tx.prisma.request.findMany({
    where: {
      personId,
      kind: 'leave',
      status: { in: ['pending', 'approved'] },
      fromDate: { lte: toDateColumn(leave.to) },
      toDate: { gte: toDateColumn(leave.from) },
    },
  });
  const [first, last] = halvesOf(leave);
  for (const other of others) {
    const detail = other.detail as LeaveDetail;
    const [otherFirst, otherLast] = halvesOf(detail);
    if (otherFirst > last || otherLast < first) continue;
    const days = describeLeave(detail, verbatim);
    const message =
      other.status === 'pending'
        ? msg`This overlaps leave that is pending: ${days}.`
        : msg`This overlaps leave that is approved: ${days}.`;
    throw new ApiError(409, 'overlap', message);
  }
}
