import type { Speech } from '@muster/i18n';

export const ELEMENT_ID = 'language';

/** What the server tells a page's script. The parts are the addresses of its catalogue. */
export interface PageLanguage extends Speech {
  home: string;
  rest: string;
  needsRest: boolean;
}

/** The home page loads only its own messages. */
export const needsRest = (pathname: string): boolean => pathname !== '/';

export const PAGE_LANGUAGE_HEADER = 'muster-page-language';

/** Tells the server which language this tab is in. The person may have chosen another since. */
export function withPageLanguage(send: typeof fetch): typeof fetch {
  return (input, init) => {
    const headers = new Headers(init?.headers ?? (input instanceof Request ? input.headers : {}));
    headers.set(PAGE_LANGUAGE_HEADER, document.documentElement.lang);
    return send(input, { ...init, headers });
  };
}

/** For the head of a document. None of it is a user's text. */
export function languageTags(language: PageLanguage, nonce: string): string {
  const parts = language.needsRest ? [language.home, language.rest] : [language.home];
  return [
    ...parts.map((href) => `<link rel="modulepreload" href="${href}" nonce="${nonce}"/>`),
    `<script type="application/json" id="${ELEMENT_ID}">${JSON.stringify(language)}</script>`,
  ].join('');
}
