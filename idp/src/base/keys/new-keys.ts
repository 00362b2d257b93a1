import type { Sealer } from '@muster/service-kit/crypto';
import { calculateJwkThumbprint, exportJWK, generateKeyPair } from 'jose';
import type { Runtime, Tx } from '../../runtime.ts';

/** ES256 signs access tokens. RS256 signs ID and logout tokens, because every client can check it. */
export const ALGORITHMS = ['ES256', 'RS256'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

export interface NewKey {
  kid: string;
  algorithm: Algorithm;
  sealed: string;
  createdAt: Date;
  signsFrom: Date | null;
}

/** Slow, so call it outside a transaction. */
export async function newKey(
  sealer: Sealer,
  algorithm: Algorithm,
  now: Date,
  role: 'signs' | 'next',
): Promise<NewKey> {
  const jwk = await exportJWK((await generateKeyPair(algorithm, { extractable: true })).privateKey);
  const kid = await calculateJwkThumbprint(jwk);
  const sealed = sealer.seal(JSON.stringify({ ...jwk, kid, alg: algorithm, use: 'sig' }), kid);
  return { kid, algorithm, sealed, createdAt: now, signsFrom: role === 'signs' ? now : null };
}

export async function lockKeys(tx: Tx): Promise<void> {
  await tx.execute("SELECT pg_advisory_xact_lock(hashtext('muster.keys'))");
}

/** Each algorithm has a key that signs and a next one, however many replicas start together. */
export async function makeMissingKeys({ db, clock }: Runtime, sealer: Sealer): Promise<void> {
  const now = clock.now();
  const making: Promise<NewKey>[] = [];
  const has = async ({ prisma }: Tx, algorithm: Algorithm, signs: boolean): Promise<boolean> => {
    const where = { algorithm, retiredAt: null, signsFrom: signs ? { not: null } : null };
    return (await prisma.signingKey.count({ where })) > 0;
  };
  for (const algorithm of ALGORITHMS) {
    for (const role of ['signs', 'next'] as const) {
      if (!(await has(db, algorithm, role === 'signs')))
        making.push(newKey(sealer, algorithm, now, role));
    }
  }
  const keys = await Promise.all(making);
  await db.transaction(async (tx) => {
    await lockKeys(tx);
    for (const data of keys) {
      if (!(await has(tx, data.algorithm, !!data.signsFrom)))
        await tx.prisma.signingKey.create({ data });
    }
  });
}
