import { createPrivateKey, createPublicKey, hkdfSync, type KeyObject } from 'node:crypto';
import { base64url, calculateJwkThumbprint, CompactSign, compactVerify, errors } from 'jose';
import { configure } from 'safe-stable-stringify';
import { z } from 'zod';

const ALGORITHM = 'EdDSA';
const TYPE = 'muster-record';

/** RFC 8410: what precedes the 32 bytes of an Ed25519 private key in PKCS #8. */
const PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

/** Readable JSON, and a JWS over it whose payload is left out (RFC 7515, appendix F). */
export const signedRecordSchema = z.strictObject({
  record: z.custom<object>((value) => typeof value === 'object' && value !== null),
  signature: z.string().regex(/^[\w-]+\.\.[\w-]+$/),
});
export type SignedRecord = z.output<typeof signedRecordSchema>;

export interface RecordSigner {
  /** In PEM. */
  publicKey: string;
  /** The key's thumbprint (RFC 7638). */
  keyId: string;
  /** Gives the text of a file. */
  sign(record: object): Promise<string>;
}

/** Several times as deep as any record. What lies deeper is left out, so its signature fails. */
const stringify = configure({ maximumDepth: 32 });

/** Keys in order and no spaces, so that reformatting a file leaves its signature good. */
const payloadOf = (record: object): Uint8Array => Buffer.from(stringify(record));

export const keyIdOf = (key: KeyObject): Promise<string> => calculateJwkThumbprint(key);

/** The same secret always gives the same key. */
export async function createRecordSigner(secret: Buffer): Promise<RecordSigner> {
  const seed = Buffer.from(hkdfSync('sha256', secret, 'muster', 'signed-records', 32));
  const der = Buffer.concat([PKCS8_PREFIX, seed]);
  const privateKey = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' });
  const publicKey = createPublicKey(privateKey);
  const keyId = await keyIdOf(publicKey);
  return {
    publicKey: String(publicKey.export({ type: 'spki', format: 'pem' })),
    keyId,
    async sign(record) {
      const jws = await new CompactSign(payloadOf(record))
        .setProtectedHeader({ alg: ALGORITHM, kid: keyId, typ: TYPE })
        .sign(privateKey);
      return `${JSON.stringify({ record, signature: jws.replace(/\..*\./, '..') }, null, 2)}\n`;
    },
  };
}

export async function isSignedWith(
  { record, signature }: SignedRecord,
  key: KeyObject,
): Promise<boolean> {
  const jws = signature.replace('..', `.${base64url.encode(payloadOf(record))}.`);
  try {
    const { protectedHeader } = await compactVerify(jws, key, { algorithms: [ALGORITHM] });
    return protectedHeader.typ === TYPE;
  } catch (error) {
    if (error instanceof errors.JOSEError) return false;
    throw error;
  }
}
