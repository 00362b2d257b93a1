import { expect, it } from 'vitest';
import { waysToMeet } from './options.ts';

const LEVELS = ['password', 'email', 'otp', 'passkey'].map((level) => `urn:muster:acr:${level}`);
const METHODS = [
  { name: 'password', kind: 'basic', entry: 'page', satisfies: LEVELS.slice(0, 1) },
  { name: 'email', kind: 'basic', entry: 'mailed-code', satisfies: LEVELS.slice(0, 2) },
  { name: 'authenticator', kind: 'factor', entry: 'code', satisfies: LEVELS.slice(0, 3) },
  { name: 'recovery', kind: 'backup', entry: 'code', satisfies: LEVELS.slice(0, 3) },
  { name: 'passkey', kind: 'factor', entry: 'page', satisfies: LEVELS },
];

it.each([
  ['email', 'authenticator email', 'authenticator mail'],
  ['email', 'email', 'mail'],
  ['email', '', ''],
  ['otp', 'authenticator email', 'authenticator'],
  ['otp', 'email', ''],
  ['otp', 'email passkey recovery', 'recovery passkey'],
  ['passkey', 'passkey recovery', 'passkey'],
  ['passkey', 'authenticator email passkey', 'passkey'],
  ['passkey', 'authenticator email', ''],
  ['password', '', 'password'],
  ['password', 'passkey', 'passkey'],
  ['unknown', 'authenticator email', ''],
])('meets %s, with %j, by %j', (level, held, offered) => {
  const methods = METHODS.filter(({ name }) => name === 'password' || held.includes(name));
  const ways = Object.entries(waysToMeet(`urn:muster:acr:${level}`, methods));
  expect(ways.flatMap(([name, open]) => (open ? [open.name ?? name] : [])).join(' ')).toBe(offered);
});
