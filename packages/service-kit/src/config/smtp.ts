import type { z } from 'zod';
import type { environmentSchema } from './environment.ts';
import type { SmtpOAuth } from './settings.ts';
import { StartupError } from './startup-error.ts';

/** Takes a URL's `hostname`. */
export const isLoopback = (hostname: string): boolean =>
  /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i.test(hostname);

/** @throws StartupError where the settings are not enough for a token. */
export function readSmtpOAuth(env: z.output<typeof environmentSchema>): SmtpOAuth | undefined {
  const oauth = {
    tokenUrl: env.SMTP_OAUTH_TOKEN_URL,
    clientId: env.SMTP_OAUTH_CLIENT_ID,
    clientSecret: env.SMTP_OAUTH_CLIENT_SECRET,
    scope: env.SMTP_OAUTH_SCOPE,
    refreshToken: env.SMTP_OAUTH_REFRESH_TOKEN,
    keyFile: env.SMTP_OAUTH_KEY_FILE,
  };
  if (!Object.values(oauth).some(Boolean)) return undefined;
  const needs = {
    'the mailbox as the user in SMTP_URL': env.SMTP_URL && new URL(env.SMTP_URL).username,
    SMTP_OAUTH_TOKEN_URL: oauth.keyFile ?? oauth.refreshToken ?? oauth.tokenUrl,
    SMTP_OAUTH_CLIENT_ID: oauth.keyFile ?? oauth.clientId,
    SMTP_OAUTH_CLIENT_SECRET: oauth.keyFile ?? oauth.clientSecret,
  };
  const missing = Object.entries(needs).flatMap(([name, met]) => (met ? [] : name));
  if (missing.length > 0) {
    throw new StartupError(`OAuth for mail needs ${new Intl.ListFormat('en-GB').format(missing)}.`);
  }
  const endpoint = oauth.tokenUrl && new URL(oauth.tokenUrl);
  if (endpoint && endpoint.protocol !== 'https:' && !isLoopback(endpoint.hostname)) {
    throw new StartupError('SMTP_OAUTH_TOKEN_URL must start with https://, as it gets a secret.');
  }
  return oauth;
}
