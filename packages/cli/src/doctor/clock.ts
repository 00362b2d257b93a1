import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Failure } from '../failure.ts';
import { count } from '../plural.ts';

const MOST_SKEW_MS = 5000;

/** How many milliseconds each other clock is, at the least, away from this one. */
export type ClockReadings = Map<string, number>;

/** A slow answer is no skew: any time between the question and now counts as right. */
export function skewOf(theirs: Date, askedAt: number): number {
  return Math.max(0, askedAt - theirs.getTime(), theirs.getTime() - Date.now());
}

async function isSynchronised(): Promise<boolean | undefined> {
  const args = ['show', '--property=NTPSynchronized', '--value'];
  return promisify(execFile)('timedatectl', args, { timeout: 3000 }).then(
    ({ stdout }) => stdout.trim() === 'yes',
    () => undefined,
  );
}

export async function checkClock(readings: ClockReadings): Promise<string> {
  for (const [source, skew] of readings) {
    if (skew <= MOST_SKEW_MS) continue;
    throw new Failure(
      `This machine and the ${source} are ${Math.round(skew / 1000)} s apart. Codes and punches need the right time: turn NTP on.`,
    );
  }
  const synchronised = await isSynchronised();
  const ntp = synchronised ? 'NTP keeps it right.' : 'Make sure that NTP keeps it right.';
  const agreeing = readings.size > 0 ? `, like ${count(readings.size, 'other clock')}` : '';
  return `${new Date().toISOString()}${agreeing}. ${ntp}`;
}
