import { toRequest, type Api, type Call, type Transport } from '@muster/api-client';
import { msg } from '@muster/i18n/macro';
import type { Log } from '@muster/service-kit/log';
import { MINUTE, SECOND } from '@muster/service-kit/time';
import type { Language } from '../http/language.ts';
import type { BrowserSession } from '../sessions/browser-session.ts';
import type { Audience } from '../sessions/oidc-client.ts';
import { failureOf, readRefusal, refusal, unavailable } from './refusal.ts';

interface Extra {
  /** Makes the body from the access token. */
  bodyWith?(accessToken: string): object;
  /** Calls without the person's token, and so needs no session. */
  anonymous?: boolean;
  /** For slow work, as an upload is: it gets minutes to begin its answer, unless the browser leaves. */
  bulk?: boolean;
}

/** A service's API. Every call throws a `Refusal` for any answer but a success. */
export type Service<Paths> = Api<Paths, Extra>;

interface Parts {
  audience: Audience;
  origin: string;
  headers: Record<string, string>;
  language: Pick<Language, 'speech'>;
  session: Pick<BrowserSession, 'accessToken'>;
  log: Log;
  /** Aborts when the browser has left. */
  left: AbortSignal;
  onChallenge(header: string): void;
}

const TOKEN_REFUSED = new Set(['invalid_token', 'no_session']);

/** A field that was left empty filters nothing. */
function withoutEmpty(query: Call['query'] = {}): Call['query'] {
  const pairs = Object.entries(query).map(([name, values]) => [
    encodeURIComponent(name),
    [values].flat().filter((value) => value != null && value !== ''),
  ]);
  return Object.fromEntries(pairs) as Call['query'];
}

export function createTransport(parts: Parts): Transport<Extra> {
  const { audience, origin, session, log, left } = parts;

  async function send(
    [method, path, call]: Parameters<Transport<Extra>>,
    token = '',
  ): Promise<Response> {
    const body = call.bodyWith?.(token) ?? call.body;
    const { locale, formatLocale } = parts.language.speech();
    const { url, ...init } = toRequest(origin, method, path, {
      params: call.params,
      query: withoutEmpty(call.query),
      headers: {
        ...parts.headers,
        'accept-language': `${locale},${formatLocale};q=0.9`,
        ...(token && { authorization: `Bearer ${token}` }),
        ...call.headers,
      },
      body,
    });

    // Only the wait for the first byte is limited: a download takes as long as it takes.
    const late = new AbortController();
    const isBulk = call.bulk ?? body instanceof Blob;
    const giveUp = (): void => late.abort();
    const timer = setTimeout(giveUp, isBulk ? 5 * MINUTE : 30 * SECOND);
    // Any other write goes through, even if the phone is pocketed right after the tap.
    if (isBulk || init.method === 'GET') {
      left.addEventListener('abort', giveUp);
      if (left.aborted) giveUp();
    }
    let response: Response;
    try {
      response = await fetch(url, { ...init, redirect: 'error', signal: late.signal });
    } catch (error) {
      const err = (error as Error).cause ?? error;
      if (!left.aborted) log.warn({ err, audience }, 'a service did not answer');
      throw unavailable(audience);
    } finally {
      clearTimeout(timer);
      left.removeEventListener('abort', giveUp);
    }
    if (response.ok) return response;

    const refused = (await readRefusal(response)) ?? unavailable(audience);
    if (refused.failure.challenge)
      parts.onChallenge(response.headers.get('www-authenticate') ?? '');
    throw refused;
  }

  return async (...request) => {
    const [, , { params = {}, anonymous }] = request;
    // An id from the address bar must not steer the call to another route.
    if (Object.values(params).some((value) => /^\.{0,2}$/.test(value))) {
      throw refusal(404, 'not_found', msg`There is no such record.`);
    }
    if (anonymous) return send(request);
    const token = await session.accessToken(audience);
    try {
      return await send(request, token);
    } catch (error) {
      // A change of roles voids a token early. If the session has ended, the refresh fails too.
      const failure = failureOf(error);
      if (failure?.status !== 401 || !TOKEN_REFUSED.has(failure.code)) throw error;
      return send(request, await session.accessToken(audience, token));
    }
  };
}
