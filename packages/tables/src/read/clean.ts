const ALREADY_CLEAN = /^(?:[\w@](?:[!-~]| (?=[!-~]))*)?$/;

/** Padding and marks that no one sees. Joiners stay: Persian names and emoji need them. */
const INVISIBLE = /[\0\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\u2066-\u2069\uFEFF]/g;

/** Nothing but spaces, joiners, fillers and the blank of Braille. */
const BLANK = /^[\s\p{Default_Ignorable_Code_Point}\p{Cf}\u2800]+$/u;

/** False for a name that would look empty, or be broken into lines. */
export const isLegible = (text: string): boolean =>
  !BLANK.test(text) && !/[\u2028\u2029]/.test(text);

/** One spelling for text that looks the same. */
export function cleanText(text: string): string {
  if (ALREADY_CLEAN.test(text)) return text;
  const cleaned = text.replace(INVISIBLE, '').replace(/\s+/g, ' ').trim().normalize('NFC');
  return BLANK.test(cleaned) ? '' : cleaned;
}

/** Also undoes the ways in which text is protected from a spreadsheet: `="007"` and `'007`. */
export function cleanCell(cell: string): string {
  const text = cleanText(cell);
  if (text.startsWith('="') && text.endsWith('"')) return text.slice(2, -1).trim();
  return /^'[=+\-@\d]/.test(text) ? text.slice(1) : text;
}

export const isSpreadsheetError = (cell: string): boolean =>
  /^#(?:N\/[AD]|NV|¡?(?:REF|VALUE|DIV\/0|NULL|NUM|SPILL|BEZUG|WERT|VALOR)!|(?:NAME|¿NOMBRE)\?|#{3,})$/.test(
    cell,
  );

/** What is left of a letter that was damaged, or saved in another encoding than the rest: `MÃ¼ller`. */
export const isGarbled = (text: string): boolean => /\uFFFD|Ã[¡-¿]/.test(text);
