import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { classifyHash } from '../../methods/password/imported-hashes.ts';

/** Why a password hash cannot be used, if it cannot. Never quotes it: it may be a password. */
export function hashProblem(hash: string): Message | undefined {
  return {
    usable: undefined,
    too_costly: msg`The password hash takes more work to check than Muster allows.`,
    unknown: msg`The password hash is not Argon2, bcrypt or PBKDF2 in a notation that Muster knows.`,
  }[classifyHash(hash)];
}
