import type { Translator } from '@muster/i18n';
import { languageOf } from '@muster/i18n/server';
import type { Context } from 'koa';

/** The language that one request's page is in. A handler tells it what it learns. */
export interface PageLanguage {
  /** What was picked with the switch in this browser. */
  picked: string | undefined;
  /** What the app asked for with `ui_locales`. */
  uiLocale: string | undefined;
  /** Who reads the page, by a session or a live link, and never by a typed name. Null is nobody. */
  reader?: { locale?: string | null | undefined } | null;
  /** What is known to be wanted, best first, short of the organisation's language. */
  wanted(): string[];
  /** Goes by what is known, so it needs no storage. */
  translator(): Translator;
  /** Unless the reader is known, takes them from the browser's session. */
  findReader(): Promise<void>;
  /** The value of a `Set-Cookie` that keeps a pick. */
  pick(language: string): string;
  /** Values of `Set-Cookie` that forget the pick, which the next person must not inherit. */
  forgetPick(): string[];
}

export type LanguageOfPage = (ctx: Context) => PageLanguage;

/** The parameter by which the switch picks a language. */
export const PICK = 'language';

const LONGEST_UI_LOCALES = 256;

/** The first language of a `ui_locales` that Muster speaks. */
export function uiLocaleIn(uiLocales: string | null | undefined): string | undefined {
  return uiLocales?.slice(0, LONGEST_UI_LOCALES).split(' ').map(languageOf).find(Boolean);
}

/** Carries a language to a page that could not learn it. */
export function withUiLocale(address: string, language: string | undefined): string {
  if (!language) return address;
  return `${address}${address.includes('?') ? '&' : '?'}ui_locales=${language}`;
}
