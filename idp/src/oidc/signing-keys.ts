import { createPublicKey, sign } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { ExternalSigningKey } from 'oidc-provider';
import type { SigningKey } from '../keys/keys.ts';

const signInThreadPool = promisify(sign);

/** Signs through `node:crypto`. The library's own way, Web Crypto, costs more than the signature. */
export class ProviderKey extends ExternalSigningKey {
  readonly #key: KeyObject;

  constructor({ kid, alg, key }: SigningKey) {
    super();
    Object.assign(this, { kid, alg });
    this.#key = key;
  }

  override keyObject(): KeyObject {
    return createPublicKey(this.#key);
  }

  // An ES256 signature is made sooner than it is handed to another thread. RS256 takes 20 times as long.
  override sign(data: Uint8Array): Uint8Array | Promise<Uint8Array> {
    if (this.alg === 'RS256') return signInThreadPool('sha256', data, this.#key);
    return sign('sha256', data, { key: this.#key, dsaEncoding: 'ieee-p1363' });
  }
}
