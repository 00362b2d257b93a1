import { randomBytes, randomInt } from 'node:crypto';
import type { Tx } from '../../runtime.ts';
import { hashPassword } from '../password/hashing.ts';

const COUNT = 10;
/** Letters only, so that no recovery code looks like another kind; none that read as a digit. */
const ALPHABET = 'abcdefghjkmnpqrstuvwxyz';
const LENGTH = 12;
const FORMAT = new RegExp(`^[${ALPHABET}]{${LENGTH}}$`);

export const HAS_RECOVERY_CODE =
  'EXISTS (SELECT FROM recovery_codes WHERE person_id = p.id AND used_at IS NULL)';

export interface RecoverySet {
  /** Shown once, as `abcd-efgh-jkmn`. */
  codes: string[];
  hashes: string[];
}

/** The code without its dashes, or undefined if the text is no recovery code. */
export function asRecoveryCode(text: string): string | undefined {
  const compact = text.toLowerCase().replace(/[\s-]/g, '');
  return FORMAT.test(compact) ? compact : undefined;
}

/** Slow, so call it before the transaction. */
export async function newRecoverySet(): Promise<RecoverySet> {
  const salt = randomBytes(16);
  const letter = (): string => ALPHABET.charAt(randomInt(ALPHABET.length));
  const compact = Array.from({ length: COUNT }, () =>
    Array.from({ length: LENGTH }, letter).join(''),
  );
  return {
    codes: compact.map((code) => code.replace(/(.{4})(?!$)/g, '$1-')),
    hashes: await Promise.all(compact.map((code) => hashPassword(code, salt))),
  };
}

export function countRecoveryCodes(sql: Tx, personId: string): Promise<number> {
  return sql.prisma.recoveryCode.count({ where: { personId, usedAt: null } });
}

/** A set to go with a new factor, unless the person still has codes. */
export async function firstRecoverySet(
  sql: Tx,
  personId: string,
): Promise<RecoverySet | undefined> {
  return (await countRecoveryCodes(sql, personId)) > 0 ? undefined : newRecoverySet();
}

export async function replaceRecoveryCodes(
  tx: Tx,
  personId: string,
  hashes: string[],
): Promise<void> {
  await tx.prisma.recoveryCode.deleteMany({ where: { personId } });
  await tx.prisma.recoveryCode.createMany({ data: hashes.map((hash) => ({ personId, hash })) });
}

/** The hash that this code would have in the person's set, or undefined if they have no set. */
export async function hashLikeSet(
  sql: Tx,
  personId: string,
  code: string,
): Promise<string | undefined> {
  const row = await sql.prisma.recoveryCode.findFirst({ where: { personId } });
  const salt = row?.hash.split('$').at(-2);
  return salt === undefined ? undefined : hashPassword(code, Buffer.from(salt, 'base64'));
}
