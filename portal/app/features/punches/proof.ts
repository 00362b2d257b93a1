import type { Interval } from './interval.ts';

const METHODS = new Map([
  ['pwd', 'Password'],
  ['email', 'Mailed code'],
  ['otp', 'Authenticator'],
  ['recovery', 'Recovery code'],
  ['pop', 'Passkey'],
]);

/** The last value of `amr` other than `mfa` names the method that gave the proof. */
export function methodOf(amr: string[]): string | undefined {
  const value = amr.findLast((each) => each !== 'mfa');
  return value && (METHODS.get(value) ?? value);
}

/** The person's own proof. A punch that someone else recorded has none. */
export const proofOf = (punch: Interval['in']): string =>
  (punch?.source === 'self' && methodOf(punch.amr)) || 'None';
