import { amount, forZod, type Message } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import type { z } from 'zod';

type Issue = z.core.$ZodRawIssue;

const A_LIST = msg`Give a list.`;
const NAMED_FIELDS = msg`Give named fields.`;
const AN_ID = msg`Give an id, which is a UUID.`;

const KINDS: Record<string, Message> = {
  string: msg`Give text.`,
  number: msg`Give a number.`,
  int: msg`Give a whole number.`,
  boolean: msg`Give true or false.`,
  array: A_LIST,
  tuple: A_LIST,
  object: NAMED_FIELDS,
  record: NAMED_FIELDS,
};
const FORMATS: Record<string, Message> = {
  email: msg`Give an email address, like name@example.com.`,
  url: msg`Give a whole URL, like https://example.com/page.`,
  guid: AN_ID,
  uuid: AN_ID,
  date: msg`Give a date, as YYYY-MM-DD.`,
  datetime: msg`Give a time, like 2026-03-02T08:00:00Z.`,
  base64: msg`Invalid base64-encoded string`,
};

const isNumeric = (origin: string): boolean => origin === 'number' || origin === 'int';

function lowerBound(origin: string, count: number, inclusive?: boolean): Message | undefined {
  if (origin === 'string' && count === 1) return msg`This cannot be empty.`;
  if (origin === 'string') {
    return msg`${plural(count, { one: 'Give at least # character.', other: 'Give at least # characters.' })}`;
  }
  if (origin === 'array') {
    return msg`${plural(count, { one: 'Give at least # entry.', other: 'Give at least # entries.' })}`;
  }
  if (!isNumeric(origin)) return undefined;
  const limit = amount(count);
  return inclusive ? msg`Give at least ${limit}.` : msg`Give more than ${limit}.`;
}

function upperBound(origin: string, count: number, inclusive?: boolean): Message | undefined {
  if (origin === 'string') {
    return msg`${plural(count, { one: 'Give at most # character.', other: 'Give at most # characters.' })}`;
  }
  if (origin === 'array') {
    return msg`${plural(count, { one: 'Give at most # entry.', other: 'Give at most # entries.' })}`;
  }
  if (!isNumeric(origin)) return undefined;
  const limit = amount(count);
  return inclusive ? msg`Give at most ${limit}.` : msg`Give less than ${limit}.`;
}

function messageOf(issue: Issue): Message | undefined {
  switch (issue.code) {
    case 'invalid_type':
      if (issue.input === undefined) return msg`This is required.`;
      // YAML reads 00123 as a number.
      if (issue.expected === 'string' && typeof issue.input === 'number') {
        return msg`Give text: put the number in quotes.`;
      }
      return KINDS[issue.expected];
    case 'too_small':
      return lowerBound(issue.origin, Number(issue.minimum), issue.inclusive);
    case 'too_big':
      return upperBound(issue.origin, Number(issue.maximum), issue.inclusive);
    case 'invalid_format':
      return FORMATS[issue.format];
    case 'invalid_value': {
      const values = issue.values.map(String).join(', ');
      return issue.values.length > 1
        ? msg`Give one of ${values}.`
        : msg`Give ${{ value: values }}.`;
    }
    case 'unrecognized_keys': {
      const name = String(issue.keys[0]);
      return msg`There is no field named "${name}". Check its spelling and capitals.`;
    }
    case 'invalid_key':
      return msg`Invalid key in record`;
    default:
      return undefined;
  }
}

/** Forms show these in place of Zod's, which are for programmers. A schema's own message wins. */
export function validationMessage(issue: Issue): string | undefined {
  const message = messageOf(issue);
  return message && forZod(message);
}
