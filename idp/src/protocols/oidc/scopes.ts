import { errors } from 'oidc-provider';
import type { App } from '../../access/apps/app.ts';
import type { Apps } from '../../access/apps/apps.ts';
import { OIDC_SCOPES, type Audience } from '../../access/apps/audiences.ts';
import type { Grant } from '../../access/grants/grants.ts';
import { param, type OidcContext } from './request-state.ts';

/** Any other, `offline_access` included, is ignored (OpenID Connect Core, section 3.1.2.1). */
function grantableScopes(apps: Apps): string[] {
  return OIDC_SCOPES.concat(...apps.audiences().map(({ scopes }) => scopes));
}

/** The grantable scopes that a request asks for. One that the app was not given is refused. */
export function requestedScopes(apps: Apps, app: App, ctx: OidcContext): string[] {
  const given = param(ctx, 'scope')?.split(' ') ?? [];
  const asked = grantableScopes(apps).filter((scope) => given.includes(scope));
  const refused = asked.find((scope) => !app.scopes.includes(scope));
  if (refused) throw new errors.InvalidScope('the scope is not registered for this app', refused);
  return asked;
}

/**
 * Clients repeat their first `scope` in a refresh, with those that the token was silently not given:
 * the ignored ones, and those of an API that `resource` left out. This drops them from the request.
 * The library refuses any other that the token lacks.
 */
export function narrowRefreshScope(
  apps: Apps,
  ctx: OidcContext,
  grant: Grant,
  held: string[],
): void {
  const asked = param(ctx, 'scope')?.split(' ');
  if (!asked?.some((scope) => held.includes(scope))) return;
  const neverAsked = grantableScopes(apps).filter((scope) => !grant.scopes.includes(scope));
  const kept = asked.filter((scope) => held.includes(scope) || neverAsked.includes(scope));
  Object.assign(ctx.oidc.params ?? {}, { scope: kept.join(' ') });
}

export function audiencesWith(apps: Apps, scopes: string[]): Audience[] {
  return apps.audiences().filter((audience) => audience.scopes.some((one) => scopes.includes(one)));
}

export function registeredAudience(apps: Apps, app: App, identifier: string): Audience {
  const audience = audiencesWith(apps, app.scopes).find((one) => one.identifier === identifier);
  if (audience) return audience;
  throw new errors.InvalidTarget('no scope of this resource is registered for this app');
}
