import { fromZod } from '@muster/i18n';
import { translatorFor } from '@muster/i18n/server';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { validate } from './validate.ts';

test.each([
  ['This is required.', z.string(), undefined],
  ['Give text: put the number in quotes.', z.string(), 123],
  ['Give a list.', z.array(z.string()), 'one'],
  ['Give a whole number.', z.int(), 1.5],
  ['This cannot be empty.', z.string().min(1), ''],
  ['Give at least 8 characters.', z.string().min(8), 'short'],
  ['Give at most 1 entry.', z.array(z.int()).max(1), [1, 2]],
  ['Give at most 1,440.', z.int().max(1440), 1441],
  ['Give more than 0.', z.number().positive(), 0],
  ['Give one of in, out.', z.enum(['in', 'out']), 'up'],
  ['Give an email address, like name@example.com.', z.email(), 'name'],
  [
    'There is no field named "zone". Check its spelling and capitals.',
    z.strictObject({}),
    { zone: 1 },
  ],
  ['Choose someone', z.array(z.string()).min(1, 'Choose someone'), []],
])('a fault reads "%s"', (words, schema, value) => {
  expect(() => validate(schema, value, 'body')).toThrow(words);
});

test.each([
  ['Invalid key in record', 'Einer der Namen', z.record(z.string().min(1), z.int()), { '': 1 }],
  ['Invalid base64-encoded string', 'kein gültiger Base64-Text', z.base64(), '!'],
])('"%s" is translated', (words, german, schema, value) => {
  const fault = fromZod(schema.safeParse(value).error.issues[0]);
  expect(translatorFor([]).say(fault)).toBe(words);
  expect(translatorFor(['de']).say(fault)).toContain(german);
});
