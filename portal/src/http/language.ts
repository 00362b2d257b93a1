import type { Speech, Translator } from '@muster/i18n';
import { acceptedLanguages, languageOf, speechFor, translatorOf } from '@muster/i18n/server';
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
  /** Nobody is signed in, or the page is for everyone, and the browser names no language of ours. */
  isLeftToOrganisation(): boolean;
  /** Takes note of what the IdP says now. */
  adopt(news: Known): void;
}

const COOKIE = 'language';

/** Unless `isPersonal`, the language of whoever last signed in on this browser does not count. */
export function createLanguage(
  cookies: Cookies,
  acceptLanguage: string,
  isPersonal: boolean,
): Language {
  const accepted = acceptedLanguages(acceptLanguage);
  let known = cookies.get<Known>(COOKIE) ?? {};
  let person = isPersonal ? known.person : null;
  const choose = (): Translator =>
    translatorOf(speechFor([person, ...accepted, known.organisation], accepted));
  let translator = choose();

  return {
    speech: () => ({ locale: translator.locale, formatLocale: translator.formatLocale }),
    translator: () => translator,
    isLeftToOrganisation: () => !isPersonal && !accepted.some(languageOf),
    adopt(news) {
      const before = known;
      known = { ...known, ...news };
      if (known.person !== before.person || known.organisation !== before.organisation) {
        cookies.set(COOKIE, known, 365 * DAY);
      }
      if (news.person !== undefined) person = news.person;
      translator = choose();
    },
  };
}
