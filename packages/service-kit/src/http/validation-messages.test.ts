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
