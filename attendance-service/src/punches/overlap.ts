import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import { overlap, type Interval } from '../facts/interval.ts';
import { readIntervalsAround } from '../facts/rows.ts';
import type { Tx } from '../runtime.ts';
import { localTime } from './given-time.ts';

export function describeSpan(span: {
  inAt: Date | string;
  outAt: Date | string | null;
  timeZone: string;
}): Message {
  const start = localTime(span.inAt, span.timeZone).replace('T', ' ');
  if (!span.outAt) return msg`${start}, with no check-out`;
  const until = localTime(span.outAt, span.timeZone).replace('T', ' ');
  const end = until.startsWith(start.slice(0, 10)) ? until.slice(11) : until;
  return msg`${start} to ${end}`;
}

/** @throws ApiError 409 where an interval would count a minute that another one does. */
export async function refuseOverlap(sql: Tx, interval: Interval, now: Date): Promise<void> {
  const { personId, inAt, outAt } = interval;
  const others = await readIntervalsAround(sql, personId, inAt, outAt ?? inAt);
  const overlapping = others.find(
    (other) => other.id !== interval.id && overlap(interval, other, now),
  );
  if (!overlapping) return;
  const detail = msg`This overlaps time that is already recorded: ${{ span: describeSpan(overlapping) }}.`;
  throw new ApiError(409, 'overlap', detail, { meta: { intervalId: overlapping.id } });
}
