import { msg } from '@muster/i18n/macro';
import type { Settings } from '@muster/service-kit/config';
import { serviceSecret } from '@muster/service-kit/crypto';
import type { Log } from '@muster/service-kit/log';
import { SECOND, type Clock } from '@muster/service-kit/time';
import * as openid from 'openid-client';
import type { Challenge } from '../api/challenge.ts';
import { refusal, unavailable } from '../api/refusal.ts';

export type Audience = 'identity' | 'attendance';

export interface Tokens {
  refreshToken: string;
  access: { token: string; expiresAt: number };
}

/** What ties the IdP's answer to the browser that asked. */
export interface Attempt {
  state: string;
  nonce: string;
  verifier: string;
}

export interface OidcClient {
  begin(challenge?: Challenge): Promise<{ url: string; attempt: Attempt }>;
  /** Redeems the code, for a token to the IdP's API. */
  finish(
    callback: URL,
    attempt: Attempt,
  ): Promise<Tokens & { userId: string; locale: string | null }>;
  /** Gives undefined when the session at the IdP has ended. */
  refresh(this: void, refreshToken: string, audience: Audience): Promise<Tokens | undefined>;
}

export const CLIENT_ID = 'muster-portal';
export const IDP_TIMEOUT_SECONDS = 10;

const resourceOf = (audience: Audience): string => `urn:muster:${audience}`;

const isGrantRefused = (error: unknown): boolean =>
  error instanceof openid.ResponseBodyError && error.error === 'invalid_grant';

export function createOidcClient(parts: {
  settings: Settings;
  clock: Clock;
  log: Log;
}): OidcClient {
  const { issuer, portalUrl, masterKey } = parts.settings;
  let discovered: openid.Configuration | undefined;

  function outage(err: unknown): never {
    const reason = err instanceof openid.ResponseBodyError ? err.error : undefined;
    parts.log.warn({ err, reason }, 'a request to the IdP failed');
    throw unavailable('identity');
  }

  // On first use, so that the services can start in any order.
  async function configuration(): Promise<openid.Configuration> {
    const secret = openid.ClientSecretBasic(serviceSecret(masterKey, CLIENT_ID));
    const execute = issuer.startsWith('http:') ? [openid.allowInsecureRequests] : [];
    const options = { execute, timeout: IDP_TIMEOUT_SECONDS };
    return (discovered ??= await openid
      .discovery(new URL(issuer), CLIENT_ID, undefined, secret, options)
      .catch(outage));
  }

  function tokensOf(answer: openid.TokenEndpointResponse, refreshToken = ''): Tokens {
    const expiresAt = parts.clock.now().getTime() + (answer.expires_in ?? 0) * SECOND;
    return {
      refreshToken: answer.refresh_token ?? refreshToken,
      access: { token: answer.access_token, expiresAt },
    };
  }

  return {
    async begin(challenge) {
      const verifier = openid.randomPKCECodeVerifier();
      const attempt = { state: openid.randomState(), nonce: openid.randomNonce(), verifier };
      const query = new URLSearchParams({
        redirect_uri: `${portalUrl}/auth/callback`,
        scope: 'openid profile email attendance identity',
        state: attempt.state,
        nonce: attempt.nonce,
        code_challenge: await openid.calculatePKCECodeChallenge(verifier),
        code_challenge_method: 'S256',
        ...(challenge?.acr && { acr_values: challenge.acr }),
        ...(challenge?.maxAge && { max_age: challenge.maxAge }),
      });
      query.append('resource', resourceOf('identity'));
      query.append('resource', resourceOf('attendance'));
      return { url: openid.buildAuthorizationUrl(await configuration(), query).href, attempt };
    },

    async finish(callback, { state, nonce, verifier }) {
      const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
      const resource = resourceOf('identity');
      const answer = await openid
        .authorizationCodeGrant(await configuration(), callback, checks, { resource })
        .catch((error: unknown) => {
          const declined = error instanceof openid.AuthorizationResponseError;
          if (!declined && !isGrantRefused(error)) outage(error);
          const reason = declined && error.error_description;
          const detail = reason
            ? msg`The sign-in was not completed: ${reason}`
            : msg`The sign-in was not completed.`;
          throw refusal(401, 'sign_in_failed', detail);
        });
      const claims = answer.claims();
      const locale = typeof claims?.locale === 'string' ? claims.locale : null;
      return { ...tokensOf(answer), userId: claims?.sub ?? '', locale };
    },

    async refresh(refreshToken, audience) {
      const config = await configuration();
      try {
        const resource = resourceOf(audience);
        const answer = await openid.refreshTokenGrant(config, refreshToken, { resource });
        return tokensOf(answer, refreshToken);
      } catch (error) {
        return isGrantRefused(error) ? undefined : outage(error);
      }
    },
  };
}
