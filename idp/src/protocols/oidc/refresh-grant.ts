import { randomToken } from '@muster/service-kit/crypto';
import { epochSeconds, HOUR, SECOND } from '@muster/service-kit/time';
import { errors } from 'oidc-provider';
import type { Provider, TokenEndpointGrantContext } from 'oidc-provider';
import {
  checkDpopReplay,
  checkDpopRequired,
  validateDpop,
} from 'oidc-provider/lib/helpers/grants.js';
import type { Core } from '../../core.ts';
import { signJwt, stamp } from '../../base/keys/sign.ts';
import { ACCESS_TOKEN_SECONDS, grantClaims } from '../../access/tokens/access-tokens.ts';
import { proofClaims } from '../../access/sessions/proof.ts';
import { claimsReleased, ID_TOKEN_SECONDS } from './claims.ts';
import { createRotation, findRefreshToken } from './refresh-tokens.ts';
import type { RefreshToken } from './refresh-tokens.ts';
import { appActor, param } from './request-state.ts';
import { appOf, scopesAt } from './resources.ts';

type Context = TokenEndpointGrantContext;

/** A refresh may ask for less than the first request did, and never for more. */
function chooseScopes(ctx: Context, { payload }: RefreshToken): string[] {
  const held = payload.scope?.split(' ') ?? [];
  const asked = param(ctx, 'scope')?.split(' ') ?? held;
  const missing = asked.filter((scope) => !held.includes(scope));
  if (missing.length === 0) return asked;
  throw new errors.InvalidScope('refresh token missing requested scope', missing.join(' '));
}

/** RFC 8707, section 2.2. Without `resource`, the first API of the first request gets the token. */
function chooseAudience(ctx: Context, { payload }: RefreshToken): string {
  const held = [payload.resource ?? []].flat();
  const [audience] = [ctx.oidc.params.resource ?? held].flat();
  if (typeof audience === 'string' && held.includes(audience)) return audience;
  throw new errors.InvalidTarget();
}

/**
 * The refresh grant (RFC 6749, section 6), once the library has authenticated the app. The tokens
 * carry the grant's present proof, so a step-up lasts across refreshes.
 */
export function grantRefresh(provider: Provider, core: Core): void {
  const { apps, clock, db, grants, keys, policy, sessions, settings } = core;
  const rotate = createRotation(core);

  /** Gives the token, and the key that the request has proved to hold (RFC 9449), if any. */
  async function accept(ctx: Context, value: string): Promise<[RefreshToken, string | undefined]> {
    const { clientId } = ctx.oidc.client;
    const dpop = await validateDpop(provider, ctx);
    const token = await findRefreshToken(core, value);
    if (!token) throw new errors.InvalidGrant('refresh token not found');
    const { payload, grant } = token;
    if (grant.clientId !== clientId) throw new errors.InvalidGrant('client mismatch');
    if (!(Number(payload.exp) > epochSeconds(clock.now()))) {
      throw new errors.InvalidGrant('refresh token is expired');
    }
    checkDpopRequired(provider, ctx, dpop);
    if (dpop) await checkDpopReplay(provider, ctx, dpop, clientId, errors.InvalidGrant);
    if (payload.jkt && payload.jkt !== dpop?.thumbprint) {
      throw new errors.InvalidGrant('failed jkt verification');
    }
    if (token.spentAt !== undefined) {
      await db.transaction((tx) => grants.revoke(tx, appActor(ctx), [grant.id], 'reuse'));
      throw new errors.InvalidGrant('refresh token already used');
    }
    return [token, dpop?.thumbprint];
  }

  async function issue(ctx: Context): Promise<void> {
    const used = param(ctx, 'refresh_token');
    if (!used) throw new errors.InvalidRequest("missing required parameter 'refresh_token'");
    const [token, jkt] = await accept(ctx, used);
    const { payload, grant } = token;
    const asked = chooseScopes(ctx, token);
    const audience = chooseAudience(ctx, token);
    const allowed = scopesAt(apps, appOf(apps, grant.clientId), audience);
    const scopes = grant.scopes.filter((one) => asked.includes(one) && allowed.includes(one));
    const scope = scopes.join(' ');

    const { person } = grant.session;
    const fresh = stamp(clock.now(), ACCESS_TOKEN_SECONDS);
    const { iat } = fresh;
    const common = { iss: settings.issuer, sub: person.id, iat };
    const next = randomToken();
    const nextExpiry = iat + (policy.get().sessionHours * HOUR) / SECOND;
    // Signing need not wait for the commit, as long as the answer does.
    const [, , accessToken, idToken] = await Promise.all([
      rotate(used, next, { ...payload, iat, exp: nextExpiry }),
      sessions.touch(grant.session),
      signJwt(keys.get().signer('ES256'), 'at+jwt', {
        ...common,
        ...grantClaims(grant),
        aud: audience,
        client_id: grant.clientId,
        scope: scope || undefined,
        ...fresh,
        cnf: jkt && { jkt },
      }),
      scopes.includes('openid')
        ? signJwt(keys.get().signer('RS256'), undefined, {
            ...common,
            ...claimsReleased(person, scopes),
            ...proofClaims(grant.proof),
            aud: grant.clientId,
            sid: payload.sid,
            nonce: payload.nonce,
            exp: iat + ID_TOKEN_SECONDS,
          })
        : undefined,
    ]);
    ctx.body = {
      access_token: accessToken,
      token_type: jkt ? 'DPoP' : 'Bearer',
      expires_in: ACCESS_TOKEN_SECONDS,
      refresh_token: next,
      id_token: idToken,
      scope,
    };
  }

  const params = ['refresh_token', 'scope', 'resource'];
  provider.registerGrantType('refresh_token', issue, params, 'resource');
}
