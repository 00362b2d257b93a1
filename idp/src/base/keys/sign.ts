import { randomUUID, sign } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { epochSeconds } from '@muster/service-kit/time';
import type { Algorithm } from './new-keys.ts';

export interface SigningKey {
  kid: string;
  alg: Algorithm;
  /** The private half. */
  key: KeyObject;
}

const signInThreadPool = promisify(sign);

/** Through `node:crypto`, because jose's way, Web Crypto, costs more than an ES256 signature does. */
export function signatureOf({ key }: SigningKey, data: Uint8Array): Promise<Buffer> {
  // Both algorithms hash with SHA-256, and an RSA key ignores the encoding.
  return signInThreadPool('sha256', data, { key, dsaEncoding: 'ieee-p1363' });
}

/** The claims that make a token a new one, which lives for so many seconds. */
export function stamp(now: Date, seconds: number): { jti: string; iat: number; exp: number } {
  const iat = epochSeconds(now);
  return { jti: randomUUID(), iat, exp: iat + seconds };
}

const encode = (part: object): string => Buffer.from(JSON.stringify(part)).toString('base64url');

/** RFC 7515, section 7.1. */
export async function signJwt(
  key: SigningKey,
  typ: string | undefined,
  claims: object,
): Promise<string> {
  const signed = `${encode({ alg: key.alg, typ, kid: key.kid })}.${encode(claims)}`;
  return `${signed}.${(await signatureOf(key, Buffer.from(signed))).toString('base64url')}`;
}
