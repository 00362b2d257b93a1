import { createPublicKey } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { ExternalSigningKey } from 'oidc-provider';
import { signatureOf } from '../../base/keys/sign.ts';
import type { SigningKey } from '../../base/keys/sign.ts';

/** Lets the library sign as the rest of Muster does. */
export class ProviderKey extends ExternalSigningKey {
  readonly #key: SigningKey;

  constructor(key: SigningKey) {
    super();
    Object.assign(this, { kid: key.kid, alg: key.alg });
    this.#key = key;
  }

  override keyObject(): KeyObject {
    return createPublicKey(this.#key.key);
  }

  override sign(data: Uint8Array): Promise<Uint8Array> {
    return signatureOf(this.#key, data);
  }
}
