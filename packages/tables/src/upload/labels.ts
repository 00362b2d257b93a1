import type { Message } from '@muster/i18n';
import { LANGUAGES, translatorFor } from '@muster/i18n/server';
import { headerKey } from '../read/header.ts';

type Headers<Field extends string> = Record<Field, string[]>;

/** Adds each field's label in every language as a header, unless it is already one of any field. */
export function withLabels<Field extends string>(
  headers: Headers<Field>,
  labels: Partial<Record<NoInfer<Field>, Message>>,
): Headers<Field> {
  const taken = new Set(Object.values<string[]>(headers).flat().map(headerKey));
  const all = { ...headers };
  for (const language of LANGUAGES) {
    const { say } = translatorFor([language]);
    for (const [field, label] of Object.entries(labels) as [Field, Message][]) {
      const header = say(label);
      if (!taken.has(headerKey(header))) all[field] = [...all[field], header];
      taken.add(headerKey(header));
    }
  }
  return all;
}
