import { MINUTE } from '@muster/service-kit/time';
import type { PunchKind } from '../facts/fact.ts';
import type { Punch } from './punch.ts';

/** Two punches of one kind that are less than this apart are the same punch. */
export const SAME_PUNCH_MS = MINUTE;

/** At one instant, what ends comes before what starts. */
const ORDER: Record<PunchKind, number> = { break_end: 0, out: 1, in: 2, break_start: 3 };

/** One person's punches in order, with only the first of each double tap. */
export function withoutDoubleTaps(punches: Punch[]): Punch[] {
  const kept: Punch[] = [];
  const orderOf = ({ kind = 'in' }: Punch): number => ORDER[kind];
  for (const punch of punches.toSorted((a, b) => a.at - b.at || orderOf(a) - orderOf(b))) {
    const last = kept.at(-1);
    if (!last || last.kind !== punch.kind || punch.at - last.at >= SAME_PUNCH_MS) kept.push(punch);
  }
  return kept;
}

/** Leaves out the punches that are on record. Both lists are in order of time. */
export function withoutRecorded(punches: Punch[], recorded: { kind: string; at: Date }[]): Punch[] {
  let first = 0;
  const timeOf = (index: number): number => recorded[index]?.at.getTime() ?? Infinity;
  return punches.filter(({ at, kind }) => {
    while (timeOf(first) <= at - SAME_PUNCH_MS) first += 1;
    for (let index = first; timeOf(index) < at + SAME_PUNCH_MS; index += 1) {
      if (!kind || recorded[index]?.kind === kind) return false;
    }
    return true;
  });
}
