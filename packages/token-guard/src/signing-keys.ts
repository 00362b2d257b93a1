import { setTimeout as sleep } from 'node:timers/promises';
import { importJWK, type CryptoKey, type JWTHeaderParameters } from 'jose';
import { unavailable } from './errors.ts';
import type { IdpClient } from './idp-client.ts';

/** However many unknown key ids arrive, the IdP is asked no more often than this. */
const RELOAD_COOLDOWN_MS = 200;

export interface SigningKeys {
  find(header: JWTHeaderParameters): Promise<CryptoKey | Uint8Array>;
  /** Resolves after a load that began later than this call. */
  reload(): Promise<void>;
}

/**
 * The IdP's public keys. jose's remote key set refuses an unknown key during its cool-down, which
 * fails requests at a rotation. Here such a request waits for the next reload instead.
 */
export function createSigningKeys(idp: IdpClient): SigningKeys {
  let keys = new Map<string | undefined, CryptoKey | Uint8Array>();
  let cooldown: Promise<unknown> = Promise.resolve();
  let queued: Promise<void> | undefined;

  async function load(): Promise<void> {
    queued = undefined;
    const usable = (await idp.keys()).keys.filter(
      ({ kid, crv, use = 'sig' }) => kid && crv === 'P-256' && use === 'sig',
    );
    const entries = usable.map(async (jwk) => [jwk.kid, await importJWK(jwk, 'ES256')] as const);
    keys = new Map(await Promise.all(entries));
  }

  function reload(): Promise<void> {
    if (!queued) {
      queued = cooldown.then(load);
      cooldown = queued.catch(() => undefined).then(() => sleep(RELOAD_COOLDOWN_MS));
    }
    return queued;
  }

  async function find({ kid }: JWTHeaderParameters): Promise<CryptoKey | Uint8Array> {
    if (kid && !keys.has(kid)) {
      await reload().catch((error: unknown) => {
        throw unavailable(error);
      });
    }
    const key = keys.get(kid);
    if (!key) throw new Error('The token names no known key.');
    return key;
  }

  return { find, reload };
}
