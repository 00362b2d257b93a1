import { useTranslator } from '@muster/i18n/react';
import { createContext, use } from 'react';
import { useHydrated } from './use-hydrated.ts';
import { createFormat, type Format } from './format.ts';
import { browserWriter } from './hydration.ts';

/** The format of the server's render, and of the browser's first. */
export const FirstFormat = createContext<Format | undefined>(undefined);

let browserFormat: Format | undefined;

/** Use this for every date and number: `toLocaleString` would break hydration. */
export function useFormat(): Format {
  const first = use(FirstFormat);
  const { formatLocale, say } = useTranslator();
  const hydrated = useHydrated();
  return first && !hydrated
    ? first
    : (browserFormat ??= createFormat(browserWriter(formatLocale), say));
}
