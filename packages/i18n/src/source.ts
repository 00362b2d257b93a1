import { compileMessage, type CompiledMessage } from '@lingui/message-utils/compileMessage';

/** The language in which messages are written. */
export const SOURCE = { locale: 'en', formatLocale: 'en-GB' };

// Bounded, because only the code's own messages come here.
const compiled = new Map<string, CompiledMessage>();

export function compileSource(message: string): CompiledMessage {
  const tokens = compiled.get(message) ?? compileMessage(message);
  compiled.set(message, tokens);
  return tokens;
}
