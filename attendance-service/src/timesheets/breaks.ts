import type { SiteRules } from '../sites/rules.ts';
import type { ShiftInterval } from './group-shifts.ts';
import { lengthOf, slice, type Span } from './spans.ts';

/** Every gap between the first and the last minute of work counts as a break. */
const pausedIn = (work: Span[]): number =>
  (work.at(-1)?.[1] ?? 0) - (work[0]?.[0] ?? 0) - lengthOf(work);

export const isBreakShort = (work: Span[], { breaks }: SiteRules): boolean =>
  breaks.some((rule) => lengthOf(work) > rule.afterMinutes && pausedIn(work) < rule.minutes);

/**
 * Cuts a missing break out at the moment it fell due. So working longer never counts for less,
 * and the break is night or holiday time exactly when that moment was.
 */
function deductBreaks(work: Span[], { breaks }: SiteRules): Span[] {
  return breaks
    .toSorted((a, b) => a.afterMinutes - b.afterMinutes)
    .reduce((rest, { afterMinutes, minutes }) => {
      const missing = minutes - pausedIn(rest);
      if (missing <= 0) return rest;
      return [...slice(rest, 0, afterMinutes), ...slice(rest, afterMinutes + missing)];
    }, work);
}

/** The minutes of one shift that count. */
export function workOf(shift: ShiftInterval[], rules: SiteRules): Span[] {
  const recorded = shift.flatMap((interval) => interval.work);
  return rules.automaticBreaks ? deductBreaks(recorded, rules) : recorded;
}
