import { createPublicKey } from 'node:crypto';
import { createSealer } from '@muster/service-kit/crypto';
import { createLocalJWKSet, SignJWT, type JWK, type JWTPayload, type JWTVerifyGetKey } from 'jose';
import type { Runtime } from '../../runtime.ts';
import type { Feed, Cached } from '../events/feed.ts';
import { makeMissingKeys, type Algorithm } from './new-keys.ts';
import { createRotation, type Rotation } from './rotation.ts';

export interface KeySet {
  /** Private keys. The first of each algorithm signs, and the others are only published. */
  jwks: JWK[];
  sign(alg: Algorithm, typ: string, claims: JWTPayload): Promise<string>;
  verifier: JWTVerifyGetKey;
}

export type Keys = Pick<Cached<KeySet>, 'get'> & Rotation;

function toKeySet(jwks: JWK[]): KeySet {
  const published = jwks.map((jwk) => ({
    ...createPublicKey({ key: { ...jwk }, format: 'jwk' }).export({ format: 'jwk' }),
    kid: jwk.kid,
    alg: jwk.alg,
  }));
  return {
    jwks,
    sign(alg, typ, claims) {
      // jose imports a JWK once, and keeps the result for as long as the object lives.
      const key = jwks.find((jwk) => jwk.alg === alg);
      if (!key) throw new Error(`There is no ${alg} signing key.`);
      return new SignJWT(claims).setProtectedHeader({ alg, typ, kid: key.kid }).sign(key);
    },
    verifier: createLocalJWKSet({ keys: published }),
  };
}

export async function openKeys(parts: Runtime & { feed: Feed }): Promise<Keys> {
  const { db, feed } = parts;
  const sealer = createSealer(await parts.dataKey('signing-keys'));

  async function load(): Promise<KeySet> {
    const rows = await db.prisma.signingKey.findMany({
      orderBy: [
        { retiredAt: { sort: 'desc', nulls: 'first' } },
        { signsFrom: { sort: 'asc', nulls: 'last' } },
      ],
    });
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
