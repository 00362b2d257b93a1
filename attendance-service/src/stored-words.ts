// Muster stores a few texts of its own. They stay English there, because they are hashed, signed
// and exported, and are put into the caller's language on the way out.
import { verbatim, type Message, type Say } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { Route } from '@muster/service-kit/http';

export const DELETED_PERSON = 'Deleted person';
export const NO_SITE_NAME = 'No site';
export const UNNAMED_HOLIDAY = 'Holiday';
export const CARRIED_FORWARD = 'Carried forward from records that are no longer kept';

/** Each stored text, with the fields of an answer that can hold it. */
const STORED = new Map<string, { message: Message; fields: RegExp }>([
  [DELETED_PERSON, { message: msg`Deleted person`, fields: /^names?$|Name$/ }],
  [NO_SITE_NAME, { message: msg`No site`, fields: /^(siteName|sites)$/ }],
  [UNNAMED_HOLIDAY, { message: msg`Holiday`, fields: /^holiday$/ }],
  [
    CARRIED_FORWARD,
    { message: msg`Carried forward from records that are no longer kept`, fields: /^reason$/ },
  ],
]);

function wordsFor(field: string, text: string): Message | undefined {
  const stored = STORED.get(text);
  return stored?.fields.test(field) ? stored.message : undefined;
}

export const personName = (name: string): Message => wordsFor('name', name) ?? verbatim(name);
export const holidayName = (name: string): Message => wordsFor('holiday', name) ?? verbatim(name);

/** Copies what it changes, because an answer can share objects with a cache. */
function worded(value: unknown, field: string, say: Say): unknown {
  if (typeof value === 'string') {
    const words = wordsFor(field, value);
    return words ? say(words) : value;
  }
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((each) => worded(each, field, say));
  let result = value;
  for (const [key, before] of Object.entries(value)) {
    const after = worded(before, key, say);
    if (after !== before) result = { ...result, [key]: after };
  }
  return result;
}

/** Words those texts in a route's `data`. A file leaves as it is. */
export function withStoredWords(route: Route): Route {
  return {
    ...route,
    async handle(input) {
      const reply = await route.handle(input);
      const { languages, say } = input.request;
      if (!reply?.data || languages().length === 0) return reply;
      return { ...reply, data: worded(reply.data, 'data', say) };
    },
  };
}
