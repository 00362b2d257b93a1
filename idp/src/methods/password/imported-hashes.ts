import { pbkdf2, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import argon2 from 'argon2';
import { compareBcrypt } from './bcrypt.ts';

/** Marks a hash that another system made, from the password as it was typed and not normalised. */
const PREFIX = 'imported:';

const BASE64 = '([A-Za-z0-9+/]{11,171})={0,2}';
const ARGON2 = new RegExp(
  `^\\$argon2(?:id|i|d)\\$(?:v=(?:16|19)\\$)?((?:[mtp]=[1-9]\\d{0,8},?){3})\\$${BASE64}\\$${BASE64}$`,
);
const PBKDF2 = new RegExp(
  `^\\$pbkdf2-(sha1|sha256|sha512)\\$i=([1-9]\\d{0,8})\\$${BASE64}\\$${BASE64}$`,
);
const BCRYPT = /^\$2[aby]\$(0[4-9]|[1-3]\d)\$[./A-Za-z0-9]{53}$/;

/** Whoever knows a username can make Muster check its hash, so the work has to be bounded. */
const MOST = { kibibytes: 262_144, kibibytePasses: 1_048_576, rounds: 2_000_000, bcryptCost: 14 };

type HashClass = 'usable' | 'too_costly' | 'unknown';

function classifyArgon2(parameters: string): HashClass {
  const [m = 0, t = 0, p = 0] = ['m', 't', 'p'].map((name) =>
    Number(new RegExp(`(?:^|,)${name}=(\\d+)`).exec(parameters)?.[1]),
  );
  if (!(t >= 1 && p >= 1 && m >= 8 * p) || parameters.endsWith(',')) return 'unknown';
  return m > MOST.kibibytes || m * t > MOST.kibibytePasses || p > 16 ? 'too_costly' : 'usable';
}

/** Whether Muster can check passwords against a hash in PHC or bcrypt notation. */
export function classifyHash(hash: string): HashClass {
  const parameters = ARGON2.exec(hash)?.[1];
  if (parameters) return classifyArgon2(parameters);
  const rounds = PBKDF2.exec(hash)?.[2];
  if (rounds) return Number(rounds) > MOST.rounds ? 'too_costly' : 'usable';
  const cost = BCRYPT.exec(hash)?.[1];
  if (cost) return Number(cost) > MOST.bcryptCost ? 'too_costly' : 'usable';
  return 'unknown';
}

export const markImported = (hash: string): string => PREFIX + hash;

export const isImported = (stored: string): boolean => stored.startsWith(PREFIX);

export async function verifyImported(stored: string, password: string): Promise<boolean> {
  const hash = stored.slice(PREFIX.length);
  if (classifyHash(hash) !== 'usable') return false;
  if (BCRYPT.test(hash)) return compareBcrypt(password, hash);
  const [, digest, rounds, salt = '', key = ''] = PBKDF2.exec(hash) ?? [];
  if (!digest) return argon2.verify(hash.replace(/=+(?=\$|$)/g, ''), password);

  const expected = Buffer.from(key, 'base64');
  const salted = [password, Buffer.from(salt, 'base64')] as const;
  const derived = await promisify(pbkdf2)(...salted, Number(rounds), expected.length, digest);
  return timingSafeEqual(derived, expected);
}
