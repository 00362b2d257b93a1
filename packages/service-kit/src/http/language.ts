import type { IncomingHttpHeaders } from 'node:http';
import type { Say } from '@muster/i18n';
import { acceptedLanguages, translatorFor } from '@muster/i18n/server';

export interface CallersLanguage {
  /** What `Accept-Language` names, best first. */
  languages(): string[];
  /** In the first of those that Muster speaks, else in English. */
  say: Say;
}

/** Most answers have no words in them, so the header is read only when one does. */
export function languageOfCaller(headers: IncomingHttpHeaders): CallersLanguage {
  const languages = (): string[] => acceptedLanguages(headers['accept-language']);
  let say: Say | undefined;
  return { languages, say: (words) => (say ??= translatorFor(languages()).say)(words) };
}
