import { etagOf, taggedType } from '@muster/service-kit/preconditions';
import { z } from 'zod';
import { LEAVE_TYPES } from '../facts/leave.ts';
import { KINDS, type Request, STATUSES } from './request.ts';

const text = z.string().nullable();
const instant = z.iso.datetime();
const times = z
  .object({
    inAt: instant,
    outAt: instant.nullable(),
    breaks: z.array(z.object({ start: instant, end: instant.nullable() })),
  })
  .nullable();

export const requests = taggedType(
  'requests',
  z.object({
    personId: z.string(),
    personName: z.string(),
    kind: z.enum(KINDS),
    status: z.enum(STATUSES),
    from: z.iso.date(),
    to: z.iso.date(),
    intervalId: text.describe('For a correction that adds one, it exists only after approval.'),
    correction: z
      .object({
        action: z.enum(['add', 'change', 'remove']),
        timeZone: z.string(),
        before: times,
        after: times,
      })
      .nullable(),
    leave: z
      .object({ type: z.enum(LEAVE_TYPES), startsAtNoon: z.boolean(), endsAtNoon: z.boolean() })
      .nullable(),
    reason: text,
    requestedBy: z.string(),
    requestedByName: z.string(),
    requestedAt: z.date(),
    decidedBy: text,
    decidedByName: text,
    decidedAt: z.date().nullable(),
    note: text,
    approval: z
      .object({ by: z.string(), byName: z.string(), at: z.date() })
      .optional()
      .describe('Of cancelled leave, where `decidedBy` is whoever cancelled it.'),
    selfApprovable: z
      .boolean()
      .optional()
      .describe("The caller's own missing check-out, which nobody else could approve"),
  }),
);

function detailsOf({ kind, detail }: Request) {
  if (kind === 'leave') {
    const { type, startsAtNoon, endsAtNoon } = detail;
    return { correction: null, leave: { type, startsAtNoon, endsAtNoon } };
  }
  const { action, timeZone, before, after } = detail;
  return { correction: { action, timeZone, before, after }, leave: null };
}

/** What is asked for never changes, but the punches that a correction would replace can. */
export function requestEtag({ status, kind, detail }: Request): string {
  return etagOf({ status, before: kind === 'correction' ? detail.before : null });
}

export function toResource(
  request: Request & { selfApprovable?: boolean },
): ReturnType<typeof requests.of> {
  const { id, detail: _detail, ...plain } = request;
  return requests.of(id, { ...plain, ...detailsOf(request) }, requestEtag(request));
}
