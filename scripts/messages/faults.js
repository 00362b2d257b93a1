// What is wrong with a catalogue, measured against the messages in the source.
import { compileMessageOrThrow } from '@lingui/message-utils/compileMessage';

/** @typedef {import('./catalogues.js').Catalogue} Catalogue */
/** @typedef {string | [name: string, type?: string, forms?: Record<string, Token[]>]} Token */

const TAG = /<\/?\d+\/?>/g;

/** @returns {Token[]} */
const tokensOf = (/** @type {string} */ text) =>
  /** @type {Token[]} */ (compileMessageOrThrow(text));

/**
 * @param {Token[]} tokens
 * @returns {Token[]} With those of every plural form.
 */
function flatten(tokens) {
  return tokens.flatMap((token) => {
    if (typeof token === 'string') return [token];
    return [token, ...flatten(formsOf(token).flatMap(([, form]) => form))];
  });
}

/** @returns {[string, Token[]][]} */
function formsOf(/** @type {Token} */ token) {
  if (typeof token === 'string' || token[1] !== 'plural') return [];
  return Object.entries(token[2] ?? {}).filter(([form]) => form !== 'offset');
}

/** @returns {string} The placeholders and tags that a reader gets to see, in a fixed order. */
function partsOf(/** @type {string} */ text) {
  const parts = flatten(tokensOf(text)).flatMap((token) => {
    if (typeof token === 'string') return token.match(TAG) ?? [];
    const counts = formsOf(token).some(([, form]) => form.includes('#'));
    return token[1] === 'plural' && !counts ? [] : `{${token[0]}}`;
  });
  return [...new Set(parts)].sort().join(' ') || 'none';
}

const closesEarly = (/** @type {string} */ text) =>
  [...text.matchAll(/<\/(\d+)>/g)].some(
    ({ 1: tag, index }) => text.lastIndexOf(`<${tag}>`, index) < 0,
  );

const pluralsOf = (/** @type {string} */ text) =>
  flatten(tokensOf(text)).filter((token) => typeof token !== 'string' && token[1] !== undefined);

/**
 * @param {string} locale
 * @param {string} source
 * @param {string} text
 * @returns {string | undefined}
 */
function faultOfTranslation(locale, source, text) {
  if (partsOf(text) !== partsOf(source)) {
    return `has the placeholders ${partsOf(text)}, and needs ${partsOf(source)}`;
  }
  if (closesEarly(text)) return 'closes a tag before it opens it';
  const counts = pluralsOf(source).map(([name]) => name);
  /** @type {string[]} */
  const known = new Intl.PluralRules(locale).resolvedOptions().pluralCategories;
  for (const token of pluralsOf(text)) {
    if (token[1] !== 'plural' || !counts.includes(token[0])) return `cannot count by {${token[0]}}`;
    const forms = formsOf(token).map(([form]) => form);
    const strange = forms.find((form) => !known.includes(form) && !/^\d+$/.test(form));
    if (strange) return `has the plural form "${strange}", which this language lacks`;
    if (!forms.includes('other')) return 'lacks the plural form "other"';
  }
  return undefined;
}

/**
 * @param {string} locale
 * @param {Catalogue} catalogue
 * @param {Record<string, { message?: string }>} inSource By id.
 * @returns {string[]}
 */
export function faultsOf(locale, catalogue, inSource) {
  const stale = Object.entries(catalogue)
    .filter(([id]) => !(id in inSource))
    .map(([, { message }]) => `"${message}" is no longer in the source`);
  const wrong = Object.entries(inSource).flatMap(([id, { message = '' }]) => {
    const entry =
      /** @type {{ translation?: string, extra?: { flags?: string[] } } | undefined} */ (
        catalogue[id]
      );
    if (!entry) return `"${message}" is missing`;
    if (!entry.translation) return `"${message}" is not translated`;
    if (entry.extra?.flags?.includes('fuzzy')) return `"${message}" is marked as a guess (fuzzy)`;
    if (/\{\d+[,}]/.test(message)) return `"${message}" has a placeholder with no name`;
    try {
      const fault = faultOfTranslation(locale, message, entry.translation);
      return fault ? `"${entry.translation}" ${fault}` : [];
    } catch {
      return `"${entry.translation}" is not in ICU MessageFormat`;
    }
  });
  return [...stale, ...wrong];
}
