import { createPrivateKey, createPublicKey } from 'node:crypto';
import { createSealer } from '@muster/service-kit/crypto';
import { createLocalJWKSet } from 'jose';
import type { JWK, JWTVerifyGetKey } from 'jose';
import type { Feed, Cached } from '../events/feed.ts';
import type { Runtime } from '../../runtime.ts';
import { makeMissingKeys } from './new-keys.ts';
import type { Algorithm } from './new-keys.ts';
import { createRotation } from './rotation.ts';
import type { Rotation } from './rotation.ts';
import type { SigningKey } from './sign.ts';

export interface KeySet {
  /** The first of each algorithm signs, and the others are only published. */
  all: SigningKey[];
  signer(algorithm: Algorithm): SigningKey;
  verifier: JWTVerifyGetKey;
}

export type Keys = Pick<Cached<KeySet>, 'get'> & Rotation;

function toKeySet(jwks: JWK[]): KeySet {
  const keys = jwks.map((jwk) => ({
    kid: String(jwk.kid),
    alg: jwk.alg as Algorithm,
    key: createPrivateKey({ key: { ...jwk }, format: 'jwk' }),
  }));
  const published = keys.map(({ key, ...names }) => ({
    ...createPublicKey(key).export({ format: 'jwk' }),
    ...names,
  }));
  return {
    all: keys,
    signer(algorithm) {
      const signer = keys.find(({ alg }) => alg === algorithm);
      if (!signer) throw new Error(`There is no ${algorithm} signing key.`);
      return signer;
    },
    verifier: createLocalJWKSet({ keys: published }),
  };
}

export async function openKeys(parts: Runtime & { feed: Feed }): Promise<Keys> {
  const { db, feed } = parts;
  const sealer = createSealer(await parts.dataKey('signing-keys'));

  async function load(): Promise<KeySet> {
    const rows = await db.query<{ kid: string; sealed: string }>(
      'SELECT kid, sealed FROM signing_keys ORDER BY retired_at DESC NULLS FIRST, signs_from NULLS LAST',
    );
    return toKeySet(
      rows.map(({ kid, sealed }) => {
        const text = sealer.open(sealed, kid);
        if (text === undefined) throw new Error(`The signing key ${kid} is damaged.`);
        return JSON.parse(text) as JWK;
      }),
    );
  }

  await makeMissingKeys(parts, sealer);
  const { get, changed } = await feed.cache('keys.changed', load);
  return { get, ...createRotation({ ...parts, sealer, changed }) };
}
