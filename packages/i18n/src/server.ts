import type { Messages } from '@lingui/core';
import Negotiator from 'negotiator';
import { CATALOGUES, LANGUAGES, PSEUDO_LANGUAGE } from './generated/catalogues.ts';
import { compileSource, SOURCE } from './source.ts';
import { createTranslator, type Speech, type Translator } from './translator.ts';

export { LANGUAGES };

/** Language tags, best first. One that is missing or unknown is passed over. */
export type Wanted = readonly (string | null | undefined)[];

const LONGEST_HEADER = 256;
const TAG = /^[a-z]{2,3}(-[a-z\d]{2,8}){0,3}$/i;
const BY_LOWER_CASE = new Map(LANGUAGES.map((tag) => [tag.toLowerCase(), tag]));

/** Where what people call a language is not its name in CLDR. */
const OWN_NAMES: Record<string, string> = { id: 'Bahasa Indonesia' };

/** Each language under its own name for itself. */
export const LANGUAGE_CHOICES: { value: string; label: string }[] = LANGUAGES.map((value) => {
  const name =
    OWN_NAMES[value] ?? new Intl.DisplayNames(value, { type: 'language' }).of(value) ?? value;
  return { value, label: name.charAt(0).toLocaleUpperCase(value) + name.slice(1) };
});

/** The tags of an `Accept-Language` header, best first. `*` names no language. */
export function acceptedLanguages(header: string | undefined): string[] {
  if (!header || header === '*') return [];
  const headers = { 'accept-language': header.slice(0, LONGEST_HEADER) };
  return new Negotiator({ headers }).languages().filter((tag) => TAG.test(tag));
}

function localeOf(tag: string | null | undefined): Intl.Locale | undefined {
  try {
    // It also knows old codes, such as `in`, which Java and Android still send for Indonesian.
    return tag ? new Intl.Locale(tag.trim().replaceAll('_', '-')) : undefined;
  } catch {
    return undefined;
  }
}

/** The language that Muster has for a tag: `de` for `de-AT` or `DE_at`. */
export function languageOf(tag: string | null | undefined): string | undefined {
  const locale = localeOf(tag);
  if (!locale) return undefined;
  return BY_LOWER_CASE.get(locale.baseName.toLowerCase()) ?? BY_LOWER_CASE.get(locale.language);
}

/** Dates and numbers follow the language, in the region that `habits` give it, if any. */
export function speechFor(wanted: Wanted, habits: Wanted = wanted): Speech {
  const first = wanted.find((tag) => tag === PSEUDO_LANGUAGE || languageOf(tag));
  if (first === PSEUDO_LANGUAGE) return { ...SOURCE, locale: PSEUDO_LANGUAGE };
  const locale = languageOf(first) ?? SOURCE.locale;
  const regional = habits
    .map(localeOf)
    .find((each) => each && languageOf(each.baseName) === locale);
  const usual = locale === SOURCE.locale ? SOURCE.formatLocale : locale;
  return { locale, formatLocale: regional?.region ? regional.baseName : usual };
}

const parsed = new Map<string, Messages>();

export function translatorOf(speech: Speech): Translator {
  const { locale } = speech;
  const messages = parsed.get(locale) ?? (JSON.parse(CATALOGUES[locale] ?? '{}') as Messages);
  parsed.set(locale, messages);
  return createTranslator(speech, messages, compileSource);
}

/** For the first of `wanted` that Muster speaks, else for English. */
export function translatorFor(wanted: Wanted): Translator {
  return translatorOf(speechFor(wanted));
}
