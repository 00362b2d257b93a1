import { languageOf, LANGUAGES } from '@muster/i18n/server';
import { headerKey } from '@muster/tables/read';

/** Each language that Muster speaks, by its name in each of them. */
const BY_NAME = new Map([
  ['castellano', 'es'],
  ...LANGUAGES.flatMap((reader) => {
    const names = new Intl.DisplayNames(reader, { type: 'language' });
    return LANGUAGES.map((tag): [string, string] => [headerKey(names.of(tag) ?? tag), tag]);
  }),
]);

/** Muster's language for a tag such as `de_AT.UTF-8`, or a name such as "Bahasa Inggris (AS)". */
export function languageNamed(text: string): string | undefined {
  const bare = text.slice(0, 100).replace(/^bahasa | ?\([^()]*\)$|\.utf-?8$/gi, '');
  return BY_NAME.get(headerKey(bare)) ?? languageOf(bare);
}
