// Reads and compiles the files in locales/.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileMessageOrThrow } from '@lingui/message-utils/compileMessage';
import config from '../../lingui.config.js';
import { root } from '../workspace.js';
import { PSEUDO_LANGUAGE, pseudoText } from './pseudo.js';

/** @typedef {import('@lingui/conf').CatalogType} Catalogue */
/** @typedef {Record<string, import('@lingui/message-utils/compileMessage').CompiledMessage>} Compiled */

export const { sourceLocale } = config;
export const languages = [sourceLocale, ...config.locales.filter((tag) => tag !== sourceLocale)];

/**
 * @param {string} locale
 * @returns {Promise<Catalogue>}
 */
export async function readCatalogue(locale) {
  const filename = join(root, `locales/${locale}.po`);
  return config.format.parse(readFileSync(filename, 'utf8'), { locale, sourceLocale, filename });
}

/**
 * A message with no translation is English.
 * @returns {Promise<Record<string, Compiled>>} By language, then by id.
 */
export async function compileCatalogues() {
  const source = Object.entries(await readCatalogue(sourceLocale));
  /** @type {Record<string, Compiled>} */
  const all = {};
  for (const locale of [...languages, PSEUDO_LANGUAGE]) {
    const isPseudo = locale === PSEUDO_LANGUAGE;
    const own = isPseudo ? {} : await readCatalogue(locale);
    const compiled = source.map(([id, { message = '' }]) => {
      const text = own[id]?.translation || message;
      try {
        return [id, compileMessageOrThrow(text, isPseudo ? pseudoText : undefined)];
      } catch (cause) {
        throw new Error(`locales/${locale}.po has a broken message: ${text}`, { cause });
      }
    });
    all[locale] = Object.fromEntries(compiled);
  }
  return all;
}
