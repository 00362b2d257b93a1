import { readFile } from 'node:fs/promises';
import XOAuth2, { type XOAuth2Options } from 'nodemailer/lib/xoauth2';
import type { SmtpOAuth } from '../config/index.ts';
import { MINUTE, SECOND, type Clock } from '../time/index.ts';
import { MailFailure } from './faults.ts';

const TIMEOUT = 10 * SECOND;
const MICROSOFT_SCOPE = 'https://outlook.office365.com/.default';
const GOOGLE_TOKEN_URL = 'https://oauth2.googleapis.com/token';

interface Token {
  value: string;
  lifeMs: number;
}

export interface TokenCache {
  /** @throws MailFailure. */
  get(): Promise<string>;
  /** For a token that the mail server has refused. */
  forget(): void;
  /** The last one, so that it can be kept out of messages. */
  peek(): string | undefined;
}

/** RFC 6749, section 4.4, which nodemailer lacks. */
async function byClientCredentials(oauth: SmtpOAuth): Promise<Token> {
  const { tokenUrl = '', clientId = '', clientSecret = '', scope = MICROSOFT_SCOPE } = oauth;
  const form = { client_id: clientId, client_secret: clientSecret, scope };
  const response = await fetch(tokenUrl, {
    method: 'POST',
    body: new URLSearchParams({ grant_type: 'client_credentials', ...form }),
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT),
  });
  const body = ((await response.json().catch(() => null)) ?? {}) as Record<string, unknown>;
  if (response.ok && typeof body.access_token === 'string') {
    return { value: body.access_token, lifeMs: Number(body.expires_in) * SECOND };
  }
  const said = [body.error, body.error_description].filter((text) => typeof text === 'string');
  throw new Error(
    said.join(': ') || `The token endpoint answered ${response.status}, with no token.`,
  );
}

async function readServiceAccount(file: string): Promise<XOAuth2Options> {
  const text = await readFile(file, 'utf8');
  try {
    const key = JSON.parse(text) as Record<string, string>;
    if (key.client_email && key.private_key) {
      return { serviceClient: key.client_email, privateKey: key.private_key };
    }
  } catch {
    // The parser's message would quote the key.
  }
  throw new Error("SMTP_OAUTH_KEY_FILE is not a service account's JSON key.");
}

/** A refresh token, or a service account. */
async function byNodemailer(user: string, oauth: SmtpOAuth): Promise<Token> {
  const { keyFile, tokenUrl = GOOGLE_TOKEN_URL, ...client } = oauth;
  const source = new XOAuth2({
    ...client,
    ...(keyFile && (await readServiceAccount(keyFile))),
    user,
    accessUrl: tokenUrl,
    requestTimeout: TIMEOUT,
  });
  return new Promise((resolve, reject) => {
    source.generateToken((error, value) =>
      error ? reject(error) : resolve({ value, lifeMs: source.expires - Date.now() }),
    );
  });
}

/** One token for all connections of a process, renewed a minute before it ends. */
export function cacheTokens(user: string, oauth: SmtpOAuth, clock: Clock): TokenCache {
  let value: string | undefined;
  let goodUntil = 0;
  let renewal: Promise<string> | undefined;

  async function renew(): Promise<string> {
    try {
      const token = await (oauth.keyFile || oauth.refreshToken
        ? byNodemailer(user, oauth)
        : byClientCredentials(oauth));
      goodUntil = +clock.now() + (token.lifeMs > 0 ? token.lifeMs : 5 * MINUTE) - MINUTE;
      return (value = token.value);
    } catch (error) {
      const { message, cause } = error as Error;
      const notJson =
        error instanceof SyntaxError && 'The token endpoint did not answer with JSON.';
      const why = cause instanceof Error ? `${message}: ${cause.message}` : message;
      throw new MailFailure('no-token', notJson || why);
    }
  }

  return {
    async get() {
      if (value && +clock.now() < goodUntil) return value;
      return (renewal ??= renew().finally(() => (renewal = undefined)));
    },
    forget: () => void (goodUntil = 0),
    peek: () => value,
  };
}
