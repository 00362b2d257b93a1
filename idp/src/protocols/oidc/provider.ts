import { toApiError } from '@muster/service-kit/http';
import { Provider } from 'oidc-provider';
import type { Client, Session } from 'oidc-provider';
import type { App } from '../../access/apps/app.ts';
import type { Core } from '../../core.ts';
import { isFirstUse } from './adapter.ts';
import { configurationOf } from './configuration.ts';
import { answerForJwts } from './jwt-endpoints.ts';
import { grantMachineTokens } from './machine-tokens.ts';
import { grantRefresh } from './refresh-grant.ts';
import { stateOf } from './request-state.ts';
import type { OidcContext } from './request-state.ts';

/** The only place that reaches into the library where it offers no setting. */
function bend(provider: Provider, core: Core): void {
  const { apps, sessions } = core;

  // Our table is the only record of sessions. The library sees a copy that it takes for destroyed,
  // so it neither saves it, which could bring an ended one back, nor sets a cookie of its own.
  provider.Session.get = async (koaContext) => {
    const ctx = koaContext as OidcContext;
    const state = stateOf(ctx);
    state.session = await sessions.ofBrowser(state.request);
    const known = state.session && { uid: state.session.id, accountId: state.session.person.id };
    const copy: Session = Object.assign(new provider.Session(), known, { destroyed: true });
    ctx.oidc.entity('Session', copy);
    return copy;
  };

  // The library hashes an app's description on every request, to see whether it has changed.
  // Here a change gives a new object.
  const clients = new WeakMap<App, Client | undefined>();
  const findClient = provider.Client.find.bind(provider.Client);
  provider.Client.find = async (id) => {
    const app = apps.find(id);
    if (app && !clients.has(app)) clients.set(app, await findClient(id));
    return app && clients.get(app);
  };

  provider.Client.prototype.includeSid = () => true;
  provider.Client.prototype.compareClientSecret = function (secret) {
    const app = apps.find(this.clientId);
    return !!app && apps.hasSecret(app, secret);
  };
  provider.ReplayDetection.unique = (issuer, jti, exp) =>
    isFirstUse(core, issuer, jti, Number(exp));
}

export function createProvider(core: Core): Provider {
  const provider = new Provider(core.settings.issuer, configurationOf(core));
  // It believes the forwarded headers, which `mount.ts` has replaced with the issuer's.
  provider.proxy = true;
  bend(provider, core);
  grantMachineTokens(provider, core);
  grantRefresh(provider, core);
  provider.use(answerForJwts(core));
  provider.on('server_error', (ctx, err) => {
    core.log.error({ err }, 'an OpenID request failed');
    if (toApiError(err).status === 503) ctx.status = 503;
  });
  return provider;
}
