import { describe, expect, it } from 'vitest';
import { parseNumber } from './parse-number.ts';

describe.each(['en-GB', 'de', 'es', 'id'])('in %s', (locale) => {
  it.each([
    ['7,5', 7.5],
    ['7.5', 7.5],
    [',5', 0.5],
    ['0.125', 0.125],
    ['0,125', 0.125],
    ['−7,25', -7.25],
    ['1000', 1000],
    ['1 000', 1000],
    ['1’234.5', 1234.5],
    ['1.234,5', 1234.5],
    ['1,234.5', 1234.5],
    ['1.000.000', 1_000_000],
    ['1,000,000', 1_000_000],
    ['７５', 75],
  ])('reads %j as %d', (typed, value) => {
    expect(parseNumber(typed, locale)).toBe(value);
  });

  it.each([
    '',
    'x',
    '-',
    ',',
    '7,5 h',
    '7:30',
    '1e3',
    '0x10',
    'Infinity',
    '1,2,3',
    '1.2,3',
    '7,,5',
    '7 5',
    '7 1/2',
    '7½',
  ])('takes %j for no number', (typed) => expect(parseNumber(typed, locale)).toBeUndefined());
});

it.each([
  ['en-GB', 1, 1000],
  ['de-CH', 1, 1000],
  ['es-MX', 1, 1000],
  ['de', 1000, 1],
  ['es', 1000, 1],
  ['id', 1000, 1],
])('lets %s decide that 1.000 is %d and 1,000 is %d', (locale, withStop, withComma) => {
  expect(parseNumber('1.000', locale)).toBe(withStop);
  expect(parseNumber('1,000', locale)).toBe(withComma);
});
