// A language for checking layouts: English with accents, and a third longer.

/** The tag that Android and Chromium use for the same. */
export const PSEUDO_LANGUAGE = 'en-XA';

const PLAIN = 'aeiouycnAEIOUYCN';
const ACCENTED = 'åéîöûýçñÅÉÎÖÛÝÇÑ';

/**
 * Words grow rather than sentences, because it is long words that burst a layout.
 * @param {string} text Between the placeholders of a message. Its tags have no letters.
 */
export function pseudoText(text) {
  let owed = 0;
  return text.replace(/([A-Za-z]+)([^A-Za-z]*)/g, (whole, word, after) => {
    owed += whole.length / 3;
    const padding = 'é'.repeat(Math.max(0, Math.ceil(owed)));
    owed -= padding.length;
    const letters = [...word].map((letter) => ACCENTED[PLAIN.indexOf(letter)] ?? letter);
    return letters.join('') + padding + after;
  });
}
