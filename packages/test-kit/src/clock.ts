import { systemClock } from '@muster/service-kit/time';
import type { Clock } from '@muster/service-kit/time';

export interface TestClock extends Clock {
  advance(ms: number): void;
  set(instant: Date | string): void;
}

/** A clock that stands still until it is moved. `onMove` can keep another clock in step. */
export function createTestClock(
  start: Date | string = new Date(),
  onMove: (now: Date) => void = () => {},
): TestClock {
  let time = 0;
  function set(instant: Date | string | number): void {
    time = new Date(instant).getTime();
    onMove(new Date(time));
  }
  set(start);
  return { ...systemClock, now: () => new Date(time), advance: (ms) => set(time + ms), set };
}
