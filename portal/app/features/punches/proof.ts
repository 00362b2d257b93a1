import type { Words } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { Interval } from './interval.ts';

const METHODS = new Map([
  ['pwd', msg`Password`],
  ['email', msg`Mailed code`],
  ['otp', msg`Authenticator`],
  ['recovery', msg`Recovery code`],
  ['pop', msg`Passkey`],
]);

/** The last value of `amr` other than `mfa` names the method that gave the proof. */
export function methodOf(amr: string[]): Words | undefined {
  const value = amr.findLast((each) => each !== 'mfa');
  return value && (METHODS.get(value) ?? value);
}

/** The person's own proof. A punch that someone else recorded has none. */
export const proofOf = (punch: Interval['in']): Words =>
  (punch?.source === 'self' && methodOf(punch.amr)) ||
  msg({ message: 'None', context: 'no proof' });
