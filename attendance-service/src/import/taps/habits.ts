import { DAY_MINUTES } from '../../sites/dates.ts';
import { nearness, type Moment, type Tap } from './tap.ts';

/** The start (1) or end (-1) of a shift that is beyond doubt. */
export interface Witness extends Moment {
  side: 1 | -1;
  length: number;
}

export function witnessesTo(start: Moment, end: Moment): Witness[] {
  const length = end.minute - start.minute;
  return [
    { minute: start.minute, clock: start.clock, side: 1, length },
    { minute: end.minute, clock: end.clock, side: -1, length },
  ];
}

export const HABIT_DAYS = 14;
const MOST_WITNESSES = 60;

/** A habit says less than a schedule: alone it never outweighs a shift of ordinary length. */
const STRONGEST = 0.75;

function leaningOf({ minute, clock }: Tap, witnesses: Witness[]): number {
  let [sum, weights] = [0, 0.3];
  for (const witness of witnesses) {
    const days = Math.abs(witness.minute - minute) / DAY_MINUTES;
    const apart = Math.abs(witness.clock - clock);
    const weight = nearness(Math.min(apart, DAY_MINUTES - apart)) / (1 + days / 3);
    sum += weight * witness.side;
    weights += weight;
  }
  return Math.max(-STRONGEST, Math.min(STRONGEST, sum / weights));
}

const median = (numbers: number[]): number | undefined =>
  Float64Array.from(numbers).sort()[numbers.length >> 1];

/**
 * Notes on each tap how long the person works on the days around it and, where the schedule says
 * nothing, what they do at that time. Both lists are in order.
 */
export function applyHabits(taps: Tap[], witnesses: Witness[]): void {
  let next = 0;
  for (const tap of taps) {
    while ((witnesses[next]?.minute ?? Infinity) < tap.minute) next += 1;
    const near = witnesses.slice(Math.max(0, next - MOST_WITNESSES), next + MOST_WITNESSES);
    const others = near.filter(({ minute }) => {
      const days = Math.abs(minute - tap.minute) / DAY_MINUTES;
      // A tap is no witness for itself.
      return days >= 1 / 2 && days <= HABIT_DAYS;
    });
    if (others.length >= 4) tap.usualMinutes = median(others.map(({ length }) => length));
    if (tap.atPlannedStart + tap.atPlannedEnd === 0) tap.leaning = leaningOf(tap, others);
  }
}
