import { languageOf, translatorFor } from '@muster/i18n/server';
import { hashToken } from '@muster/service-kit/crypto';
import { toApiRequest, type ApiRequest } from '@muster/service-kit/http';
import { MINUTE } from '@muster/service-kit/time';
import type { Context } from 'koa';
import type { Cached } from '../../base/events/feed.ts';
import { uiLocaleIn, type LanguageOfPage, type PageLanguage } from '../../base/pages/language.ts';
import type { Tickets } from '../../base/pages/tickets.ts';
import type { Policy } from '../../base/policy/policy.ts';
import type { Runtime } from '../../runtime.ts';
import { defineCookie } from './cookie.ts';
import { readFlow } from './flow.ts';
import { LIVE_SESSIONS } from './session.ts';
import type { Sessions } from './sessions.ts';

/** A pick ends with its sign-in. This is for one that is given up. */
const PICK_LIFE = 30 * MINUTE;

// Not `sessions.ofBrowser`: to be shown an error is no activity.
const READER = `SELECT p.locale FROM ${LIVE_SESSIONS} WHERE s.token_hash = $2`;

interface Parts extends Runtime {
  policy: Cached<Policy>;
  tickets: Tickets;
  sessions: Sessions;
}

/** In order: the switch, the person, `ui_locales`, `Accept-Language` and the organisation. */
export function createLanguageOfPage(parts: Parts): LanguageOfPage {
  const { db, clock, settings, policy, tickets, sessions } = parts;
  const cookie = defineCookie(settings.issuer, 'muster_language');

  function begin(request: ApiRequest, query: URLSearchParams): PageLanguage {
    const language: PageLanguage = {
      picked: languageOf(cookie.read(request)),
      uiLocale: readFlow(tickets, query)?.uiLocale ?? uiLocaleIn(query.get('ui_locales')),
      wanted() {
        const { picked, reader, uiLocale } = language;
        return [picked, reader?.locale, uiLocale, ...request.languages()].flatMap(
          (tag) => tag ?? [],
        );
      },
      translator: () => translatorFor([...language.wanted(), policy.get().locale]),
      async findReader() {
        const token = sessions.cookie.read(request);
        if (!token || language.picked || language.reader !== undefined) return;
        const rows = await db.query<{ locale: string | null }>(READER, [
          clock.now(),
          hashToken(token),
        ]);
        language.reader = rows[0] ?? null;
      },
      pick: (picked) => cookie.set(picked, PICK_LIFE),
      forgetPick: () => (language.picked ? [cookie.clear()] : []),
    };
    return language;
  }

  // The failure page goes by what the page that failed had learnt.
  const known = new WeakMap<Context, PageLanguage>();
  return (ctx) => {
    const language =
      known.get(ctx) ??
      begin(toApiRequest(ctx, settings.issuer), new URLSearchParams(ctx.querystring));
    known.set(ctx, language);
    return language;
  };
}
