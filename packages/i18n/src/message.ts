/** What may stand in a message's placeholder. Text is shown as it is. */
export type Value = Message | string | number;

/** An entry of the catalogues, as the `msg` macro writes it. */
export interface Entry {
  id: string;
  /** The English source. The browser's bundle leaves it out. */
  message?: string;
  values?: Record<string, Value>;
}

/**
 * Something to say, in no language yet. It is plain data, so it can wait in a job or go to another
 * process.
 */
export type Message =
  | Entry
  | { verbatim: string }
  | { sentences: Words[] }
  | { list: Words[]; type: 'conjunction' | 'disjunction' }
  | { amount: number; options: Intl.NumberFormatOptions }
  | { date: string; options: Intl.DateTimeFormatOptions };

/** A message, or text that is already in the reader's language. */
export type Words = Message | string;

export type Say = (words: Words) => string;

/** Text that is the same in every language, such as a name or a protocol's own error. */
export const verbatim = (text: string): Message => ({ verbatim: text });

/** Whole sentences, one after the other. */
export function sentences(...parts: (Words | false | null | undefined)[]): Message {
  return { sentences: parts.filter((part): part is Words => !!part) };
}

/** "a, b and c". */
export const allOf = (list: readonly Words[]): Message => ({
  list: [...list],
  type: 'conjunction',
});

/** "a, b or c". */
export const anyOf = (list: readonly Words[]): Message => ({
  list: [...list],
  type: 'disjunction',
});

/** A number with the reader's separators. */
export function amount(value: number, options: Intl.NumberFormatOptions = {}): Message {
  return { amount: value, options };
}

/** A calendar day (`2026-12-24`), a month, or an instant with a `timeZone` among the options. */
export function dateOf(
  date: Date | string,
  options: Intl.DateTimeFormatOptions = { dateStyle: 'medium' },
): Message {
  return { date: typeof date === 'string' ? date : date.toISOString(), options };
}
