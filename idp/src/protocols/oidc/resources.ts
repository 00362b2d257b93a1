import type { Configuration } from 'oidc-provider';
import type { App } from '../../access/apps/app.ts';
import { OIDC_SCOPES, USERINFO } from '../../access/apps/audiences.ts';
import type { Core } from '../../core.ts';
import { appOf } from './clients.ts';
import { defaultMachineAudience, grantMachineScopes } from './machine-tokens.ts';
import { param, type OidcContext } from './request-state.ts';
import { audiencesWith, registeredAudience, requestedScopes } from './scopes.ts';

type ResourceIndicators = NonNullable<Configuration['features']>['resourceIndicators'];

const isMachine = (ctx: OidcContext): boolean => param(ctx, 'grant_type') === 'client_credentials';

/** Every access token is a JWT for one audience (RFC 8707, RFC 9068). */
export function resourceIndicators(core: Core): ResourceIndicators {
  const { apps } = core;

  /** The scopes that an app's token for this audience may hold. */
  function scopesAt(app: App, ctx: OidcContext, identifier: string): string[] {
    if (isMachine(ctx)) return grantMachineScopes(core, app, ctx, identifier);
    const own = identifier === USERINFO ? [] : registeredAudience(apps, app, identifier).scopes;
    if (ctx.oidc.route === 'pushed_authorization_request') requestedScopes(apps, app, ctx);
    return [...OIDC_SCOPES, ...own].filter((one) => app.scopes.includes(one));
  }

  return {
    enabled: true,
    useGrantedResource: () => true,

    // Without `resource`, the scopes choose. Where they name several APIs, the first gets the token.
    defaultResource(ctx, client, granted) {
      if (granted) return granted[0];
      const app = appOf(apps, client.clientId);
      if (isMachine(ctx)) return defaultMachineAudience(apps, app, ctx);
      const audiences = audiencesWith(apps, requestedScopes(apps, app, ctx));
      return audiences.length > 0 ? audiences.map(({ identifier }) => identifier) : USERINFO;
    },

    getResourceServerInfo: (ctx, identifier, client) => ({
      scope: scopesAt(appOf(apps, client.clientId), ctx, identifier).join(' '),
      accessTokenFormat: 'jwt',
      jwt: { sign: { alg: 'ES256' } },
    }),
  };
}
