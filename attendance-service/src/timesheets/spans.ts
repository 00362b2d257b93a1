import { MINUTE } from '@muster/service-kit/time';

/** Minutes since the epoch; the end is not included. */
export type Span = readonly [start: number, end: number];

/** An instant, truncated to the minute. Whole minutes add up exactly, however they are cut. */
export const minuteOf = (instant: number): number => Math.floor(instant / MINUTE);

export const lengthOf = (spans: Span[]): number =>
  spans.reduce((sum, [start, end]) => sum + end - start, 0);

export const overlap = (a: Span, b: Span): number =>
  Math.max(0, Math.min(a[1], b[1]) - Math.max(a[0], b[0]));

export function without(spans: Span[], [from, to]: Span): Span[] {
  if (to <= from) return spans;
  return spans
    .flatMap(([start, end]): Span[] => [
      [start, Math.min(end, from)],
      [Math.max(start, to), end],
    ])
    .filter(([start, end]) => start < end);
}

/** The minutes from the `from`th to the `to`th, counting only those that the spans hold. */
export function slice(spans: Span[], from: number, to = Infinity): Span[] {
  const parts: Span[] = [];
  let passed = 0;
  for (const [start, end] of spans) {
    const first = Math.max(start, start + from - passed);
    const last = Math.min(end, start + to - passed);
    if (first < last) parts.push([first, last]);
    passed += end - start;
  }
  return parts;
}
