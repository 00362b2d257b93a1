import { HOUR, MINUTE } from '@muster/service-kit/time';
import type { Day, Exception } from '../timesheets/day.ts';

type Interval = Day['intervals'][number];

/** A shorter pause is taken for that of a split shift. */
const SHORTEST_REST = 6 * HOUR;

const lengthOf = ({ inAt, outAt }: Interval): number => (outAt ?? inAt) - inAt;

/** The interval that someone would correct to clear a day's flag. */
export function flaggedInterval(
  { intervals, shift }: Day,
  flag: Exception,
  restMinutes: number | null,
): Interval | undefined {
  const { start = -Infinity, end = Infinity } = shift ?? {};
  function restedTooLittle({ inAt }: Interval, index: number): boolean {
    const pause = inAt - (intervals[index - 1]?.outAt ?? inAt);
    return SHORTEST_REST <= pause && pause < (restMinutes ?? 0) * MINUTE;
  }
  const found: Partial<Record<Exception, Interval>> = {
    'missing-check-out': intervals.find(({ outAt }) => outAt === null),
    late: intervals.find(({ inAt }) => inAt > start),
    'left-early': intervals.findLast(({ inAt }) => inAt < end),
    'short-break': intervals.toSorted((a, b) => lengthOf(b) - lengthOf(a))[0],
    'short-rest': intervals.find(restedTooLittle),
  };
  return found[flag] ?? intervals[0];
}
