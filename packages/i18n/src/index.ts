export { allOf, amount, anyOf, dateOf, sentences, verbatim } from './message.ts';
export type { Message, Say, Words } from './message.ts';
export { createTranslator } from './translator.ts';
export type { Speech, Translator } from './translator.ts';
export { forZod, fromZod } from './zod.ts';
