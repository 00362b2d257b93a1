import { expect, it } from 'vitest';
import { faultsOf } from './faults.js';

const DAYS = '{count, plural, one {# day for {name}} other {# days for {name}}}';
const faults = (locale, message, translation, extra) =>
  faultsOf(locale, { a: { message, translation, extra } }, { a: { message } });

it.each([
  ['de', 'Ask <0>{name}</0>.', '<0>{name}</0> fragen.'],
  ['de', DAYS, '{name}: {count, plural, =0 {keine Tage} one {ein Tag} other {# Tage}}'],
  ['id', DAYS, '{count, plural, other {# hari untuk {name}}}'],
  ['id', '{count, plural, one {It is late.} other {They are late.}}', 'Terlambat.'],
])('takes in %s for %s: %s', (locale, message, translation) => {
  expect(faults(locale, message, translation)).toEqual([]);
});

it.each([
  ['de', 'Save', '', 'is not translated'],
  ['de', 'Ask {name}.', 'Fragen Sie {Name}.', 'needs {name}'],
  ['de', 'Ask {name}.', "Fragen Sie '{name}'.", 'needs {name}'],
  ['de', 'Ask {name}.', 'Fragen Sie {name.', 'not in ICU MessageFormat'],
  ['de', 'Ask <0>HR</0>.', 'Fragen Sie <0>HR.', 'needs </0> <0>'],
  ['de', 'Ask <0>HR</0>.', 'Fragen Sie </0>HR<0>.', 'closes a tag'],
  ['de', 'Ask {0}.', 'Fragen Sie {0}.', 'no name'],
  ['de', DAYS, '{count, plural, one {Tag für {name}} other {Tage für {name}}}', 'needs {count}'],
  ['de', DAYS, '{count, plural, one {# Tag für {name}}}', '"other"'],
  ['id', DAYS, '{count, plural, one {# hari {name}} other {# hari {name}}}', 'form "one"'],
  ['de', 'Ask {name}.', '{name, plural, other {# fragen}}', 'cannot count by {name}'],
])('refuses in %s for %s: %s', (locale, message, translation, fault) => {
  expect(faults(locale, message, translation)).toEqual([expect.stringContaining(fault)]);
});

it('refuses what is missing, stale or a guess', () => {
  const old = { message: 'Old', translation: 'Alt' };
  expect(faultsOf('de', { old }, { new: { message: 'New' } })).toEqual([
    '"Old" is no longer in the source',
    '"New" is missing',
  ]);
  expect(faults('de', 'Save', 'Sparen', { flags: ['fuzzy'] })).toHaveLength(1);
});
