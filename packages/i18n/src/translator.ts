import { setupI18n, type I18n, type Messages } from '@lingui/core';
import type { Entry, Say, Words } from './message.ts';

/** How one reader is spoken to. */
export interface Speech {
  /** Of the catalogue, such as `de`. */
  locale: string;
  /** For dates and numbers, such as `de-CH`. */
  formatLocale: string;
}

export interface Translator extends Speech {
  say: Say;
  /** For `Trans`. */
  i18n: I18n;
}

type Compiler = Parameters<I18n['setMessagesCompiler']>[0];

/** A placeholder's name between two characters of private use. */
const HELD_BACK = /\ue000(\w+)\ue001/g;

/** With `compile`, a message that the catalogue lacks is said in its English source. */
export function createTranslator(
  { locale, formatLocale }: Speech,
  messages: Messages,
  compile?: Compiler,
): Translator {
  const i18n = setupI18n();
  i18n.loadAndActivate({ locale, locales: [formatLocale], messages });
  if (compile) i18n.setMessagesCompiler(compile);

  // Lingui decodes escapes such as `\x41` in its result, so text goes in only afterwards.
  function sayEntry({ id, message, values = {} }: Entry): string {
    const standIns = Object.entries(values).map(([name, value]) => [
      name,
      typeof value === 'number' ? value : `\ue000${name}\ue001`,
    ]);
    return i18n
      ._(id, Object.fromEntries(standIns), { message })
      .replace(HELD_BACK, (_, name: string) => say((values[name] ?? '') as Words));
  }

  function say(words: Words): string {
    if (typeof words !== 'object') return String(words);
    if ('id' in words) return sayEntry(words);
    if ('verbatim' in words) return words.verbatim;
    if ('sentences' in words) return words.sentences.map(say).join(' ');
    if ('amount' in words) return i18n.number(words.amount, words.options);
    if ('list' in words) {
      return new Intl.ListFormat(formatLocale, { type: words.type }).format(words.list.map(say));
    }
    return i18n.date(words.date, { calendar: 'gregory', timeZone: 'UTC', ...words.options });
  }

  return { locale, formatLocale, say, i18n };
}
