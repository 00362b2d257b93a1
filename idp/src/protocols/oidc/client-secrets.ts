import type { Provider } from 'oidc-provider';
import type { Apps } from '../../access/apps/apps.ts';
import { stateOf } from './request-state.ts';

/**
 * Secrets are stored as hashes, and a replaced one may still count. oidc-provider has no setting
 * for that, so this overrides a public method of its `Client`. Nothing else of it is overridden.
 */
export function compareHashedSecrets(provider: Provider, apps: Apps): void {
  provider.Client.prototype.compareClientSecret = function (secret) {
    const app = apps.find(this.clientId);
    return !!app && apps.checkSecret(app, [secret], stateOf().request.client.address);
  };
}
