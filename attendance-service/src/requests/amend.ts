import { msg } from '@muster/i18n/macro';
import { ApiError, refuseField } from '@muster/service-kit/http';
import { HOUR } from '@muster/service-kit/time';
import { startAt, stateAt, type Amendment, type Interval } from '../facts/interval.ts';
import type { Site } from '../sites/site.ts';
import { checkBreaks, fitBreaks, withPunchedEnds } from './breaks.ts';
import type { Times } from './request.ts';

const LONGEST_HOURS = 48;

/**
 * What a correction's fact would hold. It is worked out on request and again on approval.
 *
 * @throws ApiError where the result would be no valid interval.
 */
export function amendmentOf(
  site: Site,
  before: Interval | undefined,
  wanted: Partial<Times>,
  now: Date,
): Amendment {
  const inAt = wanted.inAt ?? before?.inAt.toISOString();
  const outAt = wanted.outAt ?? before?.outAt?.toISOString() ?? null;
  if (!inAt) throw refuseField('/inAt', 'invalid_request', msg`Say when the work began.`);
  if (!outAt && (!before || stateAt(before, now) !== 'open')) {
    throw refuseField('/outAt', 'end_required', msg`Say when the work ended.`);
  }
  for (const field of ['inAt', 'outAt'] as const) {
    if ((wanted[field] ?? '') > now.toISOString()) {
      throw refuseField(`/${field}`, 'in_the_future', msg`That time has not come yet.`);
    }
  }
  if (outAt && outAt <= inAt) {
    const detail = msg`The end must come after the start. After midnight, use the next date.`;
    throw refuseField('/outAt', 'ends_before_start', detail);
  }
  const until = outAt ?? now.toISOString();
  if (Date.parse(until) - Date.parse(inAt) > LONGEST_HOURS * HOUR) {
    const detail = msg`One interval can last at most ${{ most: LONGEST_HOURS }} hours. Check the dates.`;
    throw refuseField(outAt ? '/outAt' : '/inAt', 'too_long', detail);
  }
  const breaks = wanted.breaks && withPunchedEnds(wanted.breaks, before?.breaks ?? []);
  if (breaks) checkBreaks(breaks, inAt, outAt, now);
  if (before && Object.keys(wanted).length === 0) {
    throw new ApiError(
      400,
      'nothing_changed',
      msg`These are the recorded times. Change one first.`,
    );
  }
  return {
    ...(wanted.inAt && { inAt, start: startAt(site, new Date(inAt)) }),
    ...(wanted.outAt && { outAt: wanted.outAt }),
    breaks: fitBreaks(breaks ?? before?.breaks ?? [], inAt, outAt),
  };
}
