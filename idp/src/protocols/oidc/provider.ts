import { toApiError } from '@muster/service-kit/http';
import { Provider } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { compareHashedSecrets } from './client-secrets.ts';
import { configurationOf } from './configuration.ts';
import { answerForJwts } from './jwt-endpoints.ts';
import { withSessionCookie } from './provider-session.ts';

export function createProvider(core: Core): Provider {
  const provider = new Provider(core.settings.issuer, configurationOf(core));
  // It trusts the forwarded headers, which `mount.ts` has replaced with the issuer's.
  provider.proxy = true;
  compareHashedSecrets(provider, core.apps);
  provider.use(withSessionCookie);
  provider.use(answerForJwts(core));
  provider.on('grant.success', (ctx) => {
    // With no `scope`, a client assumes that it got what it asked for (RFC 6749, section 5.1).
    (ctx.body as { scope?: string }).scope ??= '';
  });
  provider.on('server_error', (ctx, err) => {
    core.log.error({ err }, 'an OpenID request failed');
    if (toApiError(err).status === 503) ctx.status = 503;
  });
  return provider;
}
