// Zod carries only text from a schema to its issues, so a message travels there as JSON.
import type { Message } from './message.ts';

const MARK = '\0';

/** A message for a rule of a schema, as in `.min(1, forZod(msg`…`))`. */
export const forZod = (message: Message): string => MARK + JSON.stringify(message);

/** The message of an issue. Never show `issue.message` itself. */
export function fromZod(issue: { message: string } | undefined): Message {
  const text = issue?.message ?? '';
  return text.startsWith(MARK) ? (JSON.parse(text.slice(1)) as Message) : { verbatim: text };
}
