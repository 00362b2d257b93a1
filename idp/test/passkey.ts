import { createHash, createPublicKey, generateKeyPairSync, sign } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import type { TestResponse } from '@muster/test-kit';
import { isoCBOR } from '@simplewebauthn/server/helpers';

const [PRESENT, VERIFIED, ATTESTED] = [0x01, 0x04, 0x40];
const sha256 = (data: string | Buffer): Buffer => createHash('sha256').update(data).digest();

interface Quirks {
  origin?: string;
  verified?: boolean;
  counter?: number;
}

/** Answers a page's ceremony, and gives the fields that the page's script would send. */
export type SoftPasskey = (page: TestResponse, quirks?: Quirks) => Record<string, string>;

/** A passkey in software, for the answers that no sound browser would give. */
export function softPasskey(
  privateKey: KeyObject = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey,
): SoftPasskey {
  const { x = '', y = '' } = createPublicKey(privateKey).export({ format: 'jwk' });
  const id = sha256(x).subarray(0, 16);
  const [px, py] = [x, y].map((part) => new Uint8Array(Buffer.from(part, 'base64url')));
  // COSE: an EC2 key for ES256 on P-256.
  const cose = isoCBOR.encode(
    new Map([
      [1, 2],
      [3, -7],
      [-1, 1],
      [-2, px],
      [-3, py],
    ] as never),
  );

  return ({ text, url }, { origin = new URL(url).origin, verified = true, counter = 0 } = {}) => {
    const creates = text.includes('data-passkey="create"');
    const challenge = /challenge&quot;:&quot;([\w-]+)/.exec(text)?.[1];
    const type = creates ? 'webauthn.create' : 'webauthn.get';
    const clientDataJSON = Buffer.from(JSON.stringify({ type, challenge, origin }));
    const flags = PRESENT | (verified ? VERIFIED : 0) | (creates ? ATTESTED : 0);
    const head = Buffer.concat([
      sha256(new URL(url).hostname),
      Buffer.from([flags, 0, 0, 0, counter]),
    ]);
    const authData = new Uint8Array([...head, ...Buffer.alloc(17), id.length, ...id, ...cose]);
    const attestation = new Map([
      ['fmt', 'none'],
      ['attStmt', new Map()],
      ['authData', authData],
    ] as never);
    const parts = creates
      ? { attestationObject: isoCBOR.encode(attestation as never) }
      : {
          authenticatorData: head,
          signature: sign('sha256', Buffer.concat([head, sha256(clientDataJSON)]), privateKey),
        };
    const response = Object.fromEntries(
      Object.entries({ ...parts, clientDataJSON }).map(([name, bytes]) => [
        name,
        Buffer.from(bytes).toString('base64url'),
      ]),
    );
    const rawId = id.toString('base64url');
    return {
      intent: 'passkey',
      ticket: /name="ticket" value="([^"]+)"/.exec(text)?.[1] ?? '',
      credential: JSON.stringify({ id: rawId, rawId, type: 'public-key', response }),
    };
  };
}
