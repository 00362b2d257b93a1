import { randomUUID } from 'node:crypto';
import { errors } from 'oidc-provider';
import type { Provider, TokenEndpointGrantContext } from 'oidc-provider';
import {
  checkDpopReplay,
  checkDpopRequired,
  validateDpop,
} from 'oidc-provider/lib/helpers/grants.js';
import type { App } from '../../access/apps/app.ts';
import type { Apps } from '../../access/apps/apps.ts';
import type { Audience } from '../../access/apps/audiences.ts';
import type { Core } from '../../core.ts';
import { signJwt, stamp } from '../../base/keys/sign.ts';
import { ACCESS_TOKEN_SECONDS } from '../../access/tokens/access-tokens.ts';
import { appOf, audiencesWith, registeredAudience, requestedScopes } from './resources.ts';

/** Without `resource`, the scopes choose. Where they name several APIs, the first gets the token. */
function chooseAudience(apps: Apps, app: App, resource: unknown, asked: string[]): Audience {
  const [named, another] = new Set([resource ?? []].flat());
  if (another) throw new errors.InvalidTarget('a token is for one resource');
  if (named) return registeredAudience(apps, app, String(named));
  const [first] = audiencesWith(apps, asked.length > 0 ? asked : app.scopes);
  if (first) return first;
  throw new errors.InvalidScope('a machine token needs the scope of an API', '');
}

/** The client credentials grant (RFC 6749, section 4.4), once the library has authenticated the app. */
export function grantMachineTokens(provider: Provider, core: Core): void {
  const { apps, clock, keys, settings } = core;

  async function issue(ctx: TokenEndpointGrantContext): Promise<void> {
    const { client, params } = ctx.oidc;
    const app = appOf(apps, client.clientId);
    // Dated as the app is read, so that a revocation made during a wait below covers the token.
    const fresh = stamp(clock.now(), ACCESS_TOKEN_SECONDS);
    const dpop = await validateDpop(provider, ctx);
    const asked = requestedScopes(apps, app, ctx);
    const audience = chooseAudience(apps, app, params.resource, asked);
    // Section 3.3: asking for nothing gets the default, which is all that the app may have.
    const wanted = params.scope === undefined ? app.scopes : asked;
    const scope = audience.scopes.filter((one) => wanted.includes(one)).join(' ') || undefined;
    if (dpop) await checkDpopReplay(provider, ctx, dpop, app.clientId, errors.InvalidGrant);
    checkDpopRequired(provider, ctx, dpop);

    const token = await signJwt(keys.get().signer('ES256'), 'at+jwt', {
      iss: settings.issuer,
      aud: audience.identifier,
      sub: app.clientId,
      client_id: app.clientId,
      scope,
      ...fresh,
      // A grant of its own, so that it can be revoked like any other token.
      grant_id: randomUUID(),
      cnf: dpop && { jkt: dpop.thumbprint },
    });
    ctx.body = {
      access_token: token,
      token_type: dpop ? 'DPoP' : 'Bearer',
      expires_in: ACCESS_TOKEN_SECONDS,
      scope,
    };
  }

  provider.registerGrantType('client_credentials', issue, ['scope', 'resource'], 'resource');
}
