import type { Say } from './message.ts';
import { compileSource, SOURCE } from './source.ts';
import { createTranslator } from './translator.ts';

/** For logs, the command line and protocols. It loads no catalogue. */
export const english: Say = createTranslator(SOURCE, {}, compileSource).say;
