import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ScureBase32Plugin } from 'otplib';
import { z } from 'zod';
import { totpSecretField, type TotpKey } from '../../methods/totp/totp.ts';
import { hashProblem } from './hash-problem.ts';

/** Keycloak keeps the last two members as JSON inside a string. */
export const credentialSchema = z.looseObject({
  type: z.string().optional(),
  secretData: z.unknown().optional(),
  credentialData: z.unknown().optional(),
});
type Credential = z.infer<typeof credentialSchema>;

function unwrap<Value>(schema: z.ZodType<Value>, data: unknown): Value | undefined {
  try {
    return schema.safeParse(typeof data === 'string' ? JSON.parse(data) : data).data;
  } catch {
    return undefined;
  }
}

/** The older form, which Keycloak still takes, has the members of both in the credential itself. */
const secretOf = ({ secretData, hashedSaltedValue, salt }: Credential): unknown =>
  secretData ?? { value: hashedSaltedValue, salt };
const settingsOf = (credential: Credential): unknown => credential.credentialData ?? credential;

const wholeHash = z.object({ value: z.string().startsWith('$') });
const hashSecret = z.object({ value: z.base64(), salt: z.base64() });
const hashSettings = z.object({
  algorithm: z.string(),
  hashIterations: z.coerce.number().int(),
  additionalParameters: z.record(z.string(), z.array(z.coerce.string())).nullish(),
});

/** In PHC or bcrypt notation. PBKDF2's key is as long as the stored hash. */
function hashOf(credential: Credential): string | undefined {
  // Extensions such as the one for bcrypt store their own notation, which holds the salt.
  const whole = unwrap(wholeHash, secretOf(credential));
  if (whole) return whole.value;
  const secret = unwrap(hashSecret, secretOf(credential));
  const settings = unwrap(hashSettings, settingsOf(credential));
  if (!secret || !settings) return undefined;
  const { algorithm, hashIterations, additionalParameters } = settings;
  const setting = (name: string, usual: string): string =>
    additionalParameters?.[name]?.[0] ?? usual;

  const version = setting('version', '1.3') === '1.0' ? 16 : 19;
  const costs = `m=${setting('memory', '7168')},t=${hashIterations},p=${setting('parallelism', '1')}`;
  const head =
    algorithm === 'argon2'
      ? `argon2${setting('type', 'id')}$v=${version}$${costs}`
      : `${algorithm === 'pbkdf2' ? 'pbkdf2-sha1' : algorithm}$i=${hashIterations}`;
  return `$${head}$${secret.salt}$${secret.value}`.replace(/=+(?=\$|$)/g, '');
}

/** The hash, or why there is none. */
export function passwordOf(credential: Credential): { hash: string } | { problem: Message } {
  const hash = hashOf(credential);
  if (!hash && credential.value) return { problem: msg`The password is in plain text.` };
  if (!hash) return { problem: msg`The password hash lacks its value, salt, algorithm or rounds.` };
  const problem = hashProblem(hash);
  return problem ? { problem } : { hash };
}

const ALGORITHMS = { HmacSHA1: 'sha1', HmacSHA256: 'sha256', HmacSHA512: 'sha512' } as const;
const otpSecret = z.object({ value: z.string() });
const otpSettings = z.object({
  subType: z.literal('totp').optional(),
  digits: z.literal([6, 8]).default(6),
  period: z.int().min(15).max(120).default(30),
  algorithm: z.enum(['HmacSHA1', 'HmacSHA256', 'HmacSHA512']).default('HmacSHA1'),
  secretEncoding: z.string().nullish(),
});

/** Nothing for a counter-based or unreadable one. */
export function authenticatorOf(credential: Credential): TotpKey | undefined {
  const value = unwrap(otpSecret, secretOf(credential))?.value;
  const settings = unwrap(otpSettings, settingsOf(credential));
  if (!value || !settings || credential.type === 'hotp') return undefined;
  const { digits, period, algorithm, secretEncoding } = settings;
  // Keycloak uses the text itself as the key, unless it says otherwise.
  const isEncoded = secretEncoding?.toUpperCase() === 'BASE32';
  const base32 = isEncoded ? value : new ScureBase32Plugin().encode(Buffer.from(value));
  const secret = totpSecretField.safeParse(base32).data;
  return secret ? { secret, algorithm: ALGORITHMS[algorithm], digits, period } : undefined;
}
