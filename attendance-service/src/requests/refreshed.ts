import { readInterval } from '../facts/rows.ts';
import type { Tx } from '../runtime.ts';
import { withPunchedEnds } from './breaks.ts';
import { timesOf, type Request } from './request.ts';

/** An open interval can gain punches while its correction waits, and whoever decides must see them. */
export async function refreshed(sql: Tx, request: Request): Promise<Request> {
  if (request.kind !== 'correction' || request.status !== 'pending') return request;
  const { detail } = request;
  const interval = detail.before?.outAt === null && (await readInterval(sql, request.intervalId));
  if (!interval) return request;
  const before = timesOf(interval);
  const breaks = withPunchedEnds(detail.wanted.breaks ?? before.breaks, before.breaks);
  const after = detail.after && { ...before, ...detail.wanted, breaks };
  return { ...request, detail: { ...detail, before, after } };
}
