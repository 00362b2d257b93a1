import { classifyHash } from '../../methods/password/imported-hashes.ts';

/** Why a password hash cannot be used, if it cannot. Never quotes it: it may be a password. */
export function hashProblem(hash: string): string | undefined {
  return {
    usable: undefined,
    too_costly: 'The password hash takes more work to check than Muster allows.',
    unknown: 'The password hash is not Argon2, bcrypt or PBKDF2 in a notation that Muster knows.',
  }[classifyHash(hash)];
}
