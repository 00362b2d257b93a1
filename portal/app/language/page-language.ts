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

/** For the head of a document. None of it is a user's text. */
export function languageTags(language: PageLanguage, nonce: string): string {
  const parts = language.needsRest ? [language.home, language.rest] : [language.home];
  return [
    ...parts.map((href) => `<link rel="modulepreload" href="${href}" nonce="${nonce}"/>`),
    `<script type="application/json" id="${ELEMENT_ID}">${JSON.stringify(language)}</script>`,
  ].join('');
}
