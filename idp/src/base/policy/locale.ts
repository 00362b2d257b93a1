import { anyOf, forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { languageOf, LANGUAGES } from '@muster/i18n/server';
import { z } from 'zod';

const languages = anyOf(LANGUAGES);

/** A language that Muster speaks. A region is dropped, so `de-AT` is `de`. */
export const localeField = z
  .string()
  .max(64)
  .overwrite((tag) => languageOf(tag) ?? tag)
  .refine(languageOf, forZod(msg`Muster does not speak this language. Give ${languages}.`))
  .describe(`A language: ${LANGUAGES.join(', ')}.`);
