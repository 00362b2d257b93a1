import { audit } from '@muster/service-kit/audit';
import { notFound, type Reply } from '@muster/service-kit/http';
import type { Caller } from '../access/rules.ts';
import type { Context } from '../context.ts';
import { describeSpan } from '../punches/clash.ts';
import type { Tx } from '../runtime.ts';
import { describeLeave } from './leave.ts';
import { readRequest, type Request } from './request.ts';
import { toResource } from './resource.ts';

const MOST_DECIDERS = 20;

interface Recipient {
  id: string;
  email: string;
}

function linesOf(request: Request): string[] {
  if (request.kind === 'leave') return [`Leave: ${describeLeave(request.detail)}.`];
  const { before, after, timeZone } = request.detail;
  return [
    `Recorded: ${before ? describeSpan({ ...before, timeZone }) : 'nothing'}.`,
    `Asked for: ${after ? `${describeSpan({ ...after, timeZone })} (${timeZone})` : 'its removal'}.`,
    `Reason: ${request.reason}`,
  ];
}

/** The manager; or HR, where there is none or the manager asked. */
async function decidersOf(tx: Tx, { personId, requestedBy }: Request): Promise<Recipient[]> {
  const among = (condition: string): Promise<Recipient[]> =>
    tx.query<Recipient>(
      `SELECT id, email FROM people WHERE ${condition} AND active AND email IS NOT NULL
         AND id NOT IN ($1, $2) ORDER BY name LIMIT ${MOST_DECIDERS}`,
      [personId, requestedBy],
    );
  const managers = await among('id = (SELECT manager_id FROM people WHERE id = $1)');
  return managers.length > 0 ? managers : among(`'hr' = ANY (roles)`);
}

/** Audits a request's new status and mails both sides, in the transaction that set it. */
export async function announce(
  { clock, sendMail, settings }: Context,
  tx: Tx,
  { actor }: Caller,
  id: string,
): Promise<Reply> {
  const request = await readRequest(tx, id);
  if (!request) throw notFound('request');
  const { kind, status, personId, personName, requestedBy, decidedBy, note } = request;
  const isNew = status === 'pending';
  const action = `${kind}.${isNew ? 'requested' : status}`;
  const detail = { requestId: id };
  await audit(tx, { at: clock.now(), action, actor, targetId: personId, detail });

  const deciders = await decidersOf(tx, request);
  const involved = await tx.query<Recipient>(
    'SELECT id, email FROM people WHERE id = ANY ($1::uuid[]) AND active AND email IS NOT NULL',
    [[personId, requestedBy, decidedBy]],
  );
  const recipients = new Map([...involved, ...deciders].map((each) => [each.id, each.email]));
  const headline = isNew
    ? `${request.requestedByName} asked for this. It counts once it is approved.`
    : `${request.decidedByName ?? 'Someone'} has ${status} this request.`;

  for (const [recipient, to] of recipients) {
    const mustDecide = isNew && deciders.some((decider) => decider.id === recipient);
    const whose = recipient === personId ? 'Your' : `${personName}'s`;
    const state = isNew ? (mustDecide ? 'needs your decision' : 'was sent') : `was ${status}`;
    await sendMail(tx, {
      to,
      subject: `${whose} ${kind} request ${state}`,
      paragraphs: [headline, ...linesOf(request), ...(note ? [`Note: ${note}`] : [])],
      action: {
        label: mustDecide ? 'Approve or refuse' : 'See the request',
        url: `${settings.portalUrl}/requests/${id}`,
      },
    });
  }
  return { data: toResource(request) };
}
