// Writes the catalogues that the services load. Each is JSON text, parsed when first spoken.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../workspace.js';
import { compileCatalogues, languages, sourceLocale } from './catalogues.js';
import { PSEUDO_LANGUAGE } from './pseudo.js';

const OUTPUT = join(root, 'packages/i18n/src/generated');

// On a server, each message carries its English.
const texts = Object.entries(await compileCatalogues())
  .filter(([locale]) => locale !== sourceLocale)
  .map(([locale, messages]) => [locale, JSON.stringify(messages)]);

mkdirSync(OUTPUT, { recursive: true });
writeFileSync(
  join(OUTPUT, 'catalogues.ts'),
  `export const LANGUAGES: string[] = ${JSON.stringify(languages)};
export const PSEUDO_LANGUAGE = ${JSON.stringify(PSEUDO_LANGUAGE)};
export const CATALOGUES: Record<string, string> = ${JSON.stringify(Object.fromEntries(texts))};
`,
);
