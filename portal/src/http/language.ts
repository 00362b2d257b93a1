import type { Speech, Translator } from '@muster/i18n';
import { acceptedLanguages, speechFor, translatorOf } from '@muster/i18n/server';
import { DAY } from '@muster/service-kit/time';
import type { Cookies } from './cookies.ts';

/** What the IdP last said. It is kept in a cookie, because a page's first calls need it. */
interface Known {
  person?: string | null;
  organisation?: string;
}

/** The language of this browser's pages: the person's, else the browser's, else the organisation's. */
export interface Language {
  speech(): Speech;
  translator(): Translator;
  /** Takes note of what the IdP says now. Tells whether that changes the language. */
  adopt(news: Known): boolean;
}

const COOKIE = 'language';

export function createLanguage(cookies: Cookies, acceptLanguage: string): Language {
  const accepted = acceptedLanguages(acceptLanguage);
  let known = cookies.get<Known>(COOKIE) ?? {};
  const choose = (): Translator =>
    translatorOf(speechFor([known.person, ...accepted, known.organisation], accepted));
  let translator = choose();

  return {
    speech: () => ({ locale: translator.locale, formatLocale: translator.formatLocale }),
    translator: () => translator,
    adopt(news) {
      const [before, { locale }] = [known, translator];
      known = { ...known, ...news };
      if (known.person === before.person && known.organisation === before.organisation)
        return false;
      cookies.set(COOKIE, known, 365 * DAY);
      translator = choose();
      return translator.locale !== locale;
    },
  };
}
