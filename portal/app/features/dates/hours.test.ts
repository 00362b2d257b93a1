import { expect, it } from 'vitest';
import { parseHours } from './hours.server.ts';
import { toHours } from './hours.ts';

const LOCALES = ['en-GB', 'de-DE', 'de-CH', 'es-ES', 'es-MX', 'id-ID'];

it.each([
  ['7,5', 450],
  ['7.5', 450],
  ['7:30', 450],
  ['07:30', 450],
  ['7,25', 435],
  ['7.75', 465],
  ['8.00', 480],
  ['-1,5', -90],
  ['−0:30', -30],
  ['+40:05', 2405],
])('reads %s in every locale', (typed, minutes) => {
  for (const locale of LOCALES) expect(parseHours(typed, locale), locale).toBe(minutes);
});

it.each(['7:5', '7:60', '7:30:00', '7,5:30', '7 30', '7h30', '7,5,0', ':30'])(
  'refuses %s in every locale',
  (typed) => {
    for (const locale of LOCALES) expect(parseHours(typed, locale), locale).toBeUndefined();
  },
);

it('refuses 07.30 where it could be half past seven', () => {
  expect(parseHours('07.30', 'id-ID')).toBeUndefined();
  expect(parseHours('-7.30', 'de-DE')).toBeUndefined();
  expect(parseHours('7.30', 'en-GB')).toBe(438);
});

it.each(LOCALES)('gives back the minutes that a field showed in %s', (locale) => {
  const { format } = new Intl.NumberFormat(locale);
  for (let minutes = 0; minutes <= 24 * 60; minutes++) {
    expect(parseHours(format(toHours(minutes) ?? NaN), locale)).toBe(minutes);
  }
});
