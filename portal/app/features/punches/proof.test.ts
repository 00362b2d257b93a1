import { english } from '@muster/i18n/english';
import { expect, it } from 'vitest';
import { proofOf } from './proof.ts';

it.each([
  ['pwd', 'Password'],
  ['pwd email', 'Mailed code'],
  ['pop email mfa', 'Mailed code'],
  ['pwd otp mfa', 'Authenticator'],
  ['pop otp mfa', 'Authenticator'],
  ['pwd otp recovery mfa', 'Recovery code'],
  ['pop mfa', 'Passkey'],
  ['pwd unheard-of', 'unheard-of'],
])('names a punch with amr %j as %j', (amr, words) => {
  expect(english(proofOf({ source: 'self', amr: amr.split(' ') }))).toBe(words);
});

it("does not show a manager's proof as the person's own", () => {
  expect(english(proofOf({ source: 'attested', amr: ['pwd', 'otp', 'mfa'] }))).toBe('None');
});
