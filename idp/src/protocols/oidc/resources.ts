import { errors } from 'oidc-provider';
import type { Configuration } from 'oidc-provider';
import type { App } from '../../access/apps/app.ts';
import type { Apps } from '../../access/apps/apps.ts';
import { OIDC_SCOPES, USERINFO } from '../../access/apps/audiences.ts';
import type { Audience } from '../../access/apps/audiences.ts';
import { ACCESS_TOKEN_SECONDS } from '../../access/tokens/access-tokens.ts';
import { param } from './request-state.ts';
import type { OidcContext } from './request-state.ts';

type ResourceIndicators = NonNullable<Configuration['features']>['resourceIndicators'];

export function appOf(apps: Apps, clientId: string | undefined): App {
  const app = apps.find(clientId ?? '');
  if (!app) throw new errors.InvalidClient('client is invalid');
  return app;
}

/**
 * The scopes that a request asks for. One that Muster knows but the app was not given is refused;
 * unknown ones are ignored (OpenID Connect Core, section 3.1.2.1).
 */
export function requestedScopes(apps: Apps, app: App, ctx: OidcContext): string[] {
  const given = param(ctx, 'scope')?.split(' ') ?? [];
  const known = OIDC_SCOPES.concat(...apps.audiences().map(({ scopes }) => scopes));
  const asked = known.filter((scope) => given.includes(scope));
  const refused = asked.find((scope) => !app.scopes.includes(scope));
  if (refused) throw new errors.InvalidScope('the scope is not registered for this app', refused);
  return asked;
}

export function audiencesWith(apps: Apps, scopes: string[]): Audience[] {
  return apps.audiences().filter((audience) => audience.scopes.some((one) => scopes.includes(one)));
}

export function registeredAudience(apps: Apps, app: App, identifier: string): Audience {
  const audience = audiencesWith(apps, app.scopes).find((one) => one.identifier === identifier);
  if (audience) return audience;
  throw new errors.InvalidTarget('no scope of this resource is registered for this app');
}

/** The scopes that an app's token for this audience may hold. */
export function scopesAt(apps: Apps, app: App, identifier: string): string[] {
  const own = identifier === USERINFO ? [] : registeredAudience(apps, app, identifier).scopes;
  return [...OIDC_SCOPES, ...own].filter((one) => app.scopes.includes(one));
}

/** Every access token is a JWT for one audience (RFC 8707, RFC 9068). */
export function resourceIndicators(apps: Apps): ResourceIndicators {
  return {
    enabled: true,
    useGrantedResource: () => true,

    // Without `resource`, the scopes choose. Where they name several APIs, the first gets the token.
    defaultResource(ctx, client, granted) {
      if (granted) return granted[0];
      const asked = requestedScopes(apps, appOf(apps, client.clientId), ctx);
      const identifiers = audiencesWith(apps, asked).map(({ identifier }) => identifier);
      return identifiers.length > 0 ? identifiers : USERINFO;
    },

    getResourceServerInfo(ctx, identifier, client) {
      const app = appOf(apps, client.clientId);
      const scope = scopesAt(apps, app, identifier).join(' ');
      if (ctx.oidc.route === 'pushed_authorization_request') requestedScopes(apps, app, ctx);
      return {
        scope,
        accessTokenTTL: ACCESS_TOKEN_SECONDS,
        accessTokenFormat: 'jwt',
        jwt: { sign: { alg: 'ES256' } },
      };
    },
  };
}
