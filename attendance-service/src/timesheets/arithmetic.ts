import { monthOf } from '../sites/dates.ts';
import type { Site } from '../sites/site.ts';

/**
 * The versions of the calculation. An adjustment is the difference between a locked month and its
 * recalculation, so each month is recalculated by the version that locked it. A change to any
 * figure or flag therefore needs a new version, and leaves the old ones as they are.
 */
export const ARITHMETIC = {
  /** All work of a date is one shift. */
  first: 1,
  /** A date can hold two shifts, each with its own breaks and a rest between them. */
  separateShifts: 2,
} as const;

export const CURRENT_ARITHMETIC: number = ARITHMETIC.separateShifts;

export function arithmeticOn(site: Site, date: string): number {
  if (!site.isLocked(date)) return CURRENT_ARITHMETIC;
  return site.lockedWith?.get(monthOf(date)) ?? ARITHMETIC.first;
}
