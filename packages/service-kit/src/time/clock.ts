import { setTimeout as sleep } from 'node:timers/promises';

/** The only source of the current time, so that tests can move it. */
export interface Clock {
  now(): Date;
  sleep(ms: number): Promise<void>;
}

export const systemClock: Clock = { now: () => new Date(), sleep };

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The instant `ms` milliseconds after another; a negative number goes back. */
export function after(instant: Date, ms: number): Date {
  return new Date(instant.getTime() + ms);
}

export function epochSeconds(instant: Date): number {
  return Math.floor(instant.getTime() / SECOND);
}
