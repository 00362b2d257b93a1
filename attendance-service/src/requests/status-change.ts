import { msg } from '@muster/i18n/macro';
import { notFound } from '@muster/service-kit/http';
import type { Caller } from '../access/rules.ts';
import type { Context } from '../context.ts';
import type { Tx } from '../runtime.ts';
import { readRequest } from './request.ts';
import { toResource } from './resource.ts';

/** Audits a request's new status and publishes its event, in the transaction that set it. */
export async function recordStatusChange(
  { auditLog, events }: Context,
  tx: Tx,
  caller: Caller,
  requestId: string,
): Promise<{ data: ReturnType<typeof toResource> }> {
  const request = await readRequest(tx, requestId);
  if (!request) throw notFound(msg`There is no such request.`);
  const { kind, status, personId } = request;
  const verb = status === 'pending' ? 'requested' : status;
  const selfDecided = status === 'approved' && personId === caller.id;
  const detail = { requestId, ...(selfDecided && { selfDecided }) };
  await auditLog.record(tx, caller.actor, `${kind}.${verb}`, personId, detail);
  const about = { requestId, personId, kind };
  await events.publish(tx, [
    status === 'pending'
      ? { type: 'request.submitted', ...about }
      : { type: 'request.decided', ...about, status, decidedBy: caller.id },
  ]);
  return { data: toResource(request) };
}
