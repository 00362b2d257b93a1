// Muster stores a few texts of its own. They stay English there, because they are hashed, signed
// and exported, and are put into the caller's language on the way out.
import { verbatim, type Message } from '@muster/i18n';
import { english } from '@muster/i18n/english';
import { msg } from '@muster/i18n/macro';

const DELETED_PERSON = msg`Deleted person`;

const wordedAs = (message: Message) => {
  const stored = english(message);
  return (text: string): Message => (text === stored ? message : verbatim(text));
};

export const personName = wordedAs(DELETED_PERSON);
