import { renderToStaticMarkup } from 'react-dom/server';
import { describe, expect, it } from 'vitest';
import { english } from './english.ts';
import {
  allOf,
  amount,
  anyOf,
  createTranslator,
  dateOf,
  forZod,
  fromZod,
  sentences,
} from './index.ts';
import { Speaking, Trans } from './react.tsx';
import { acceptedLanguages, languageOf, speechFor, translatorFor } from './server.ts';
import { compileSource } from './source.ts';

const GERMAN = { locale: 'de', formatLocale: 'de' };
const german = createTranslator(
  GERMAN,
  {
    ask: compileSource('<0>{name}</0> fragen'),
    days: compileSource('{count, plural, one {# Tag für {name}} other {# Tage für {name}}}'),
  },
  compileSource,
);
const days = (count, name) => ({ id: 'days', values: { count, name } });
const HOSTILE = [
  'CORP\\x61da',
  '\\u0041',
  '{count} #',
  '<0/><1>x</1>',
  '$& $1',
  '\ue000name\ue001',
];

describe('a translator', () => {
  it('counts, and says messages inside messages', () => {
    expect(german.say(days(1, 'Ada'))).toBe('1 Tag für Ada');
    expect(german.say(days(1234.5, allOf(['Ada', 'Max'])))).toBe('1.234,5 Tage für Ada und Max');
    expect(german.say(sentences(amount(7.5), false, dateOf('2026-12-24')))).toBe('7,5 24.12.2026');
    expect(english(anyOf(['a', 'b', 'c']))).toBe('a, b or c');
  });

  it('says in English what its catalogue lacks', () => {
    expect(german.say({ id: 'new', message: 'Hello, {name}', values: { name: 'Ada' } })).toBe(
      'Hello, Ada',
    );
  });

  it.each(HOSTILE)('leaves the text %j as it is', (name) => {
    expect(german.say(days(2, name))).toBe(`2 Tage für ${name}`);
    const markup = renderToStaticMarkup(
      <Speaking translator={german}>
        <Trans id="ask" values={{ name }} components={{ 0: <b /> }} />
      </Speaking>,
    );
    expect(markup).toBe(`${renderToStaticMarkup(<b>{name}</b>)} fragen`);
  });

  it('carries a message through Zod, and leaves its own texts alone', () => {
    expect(german.say(fromZod({ message: forZod(days(2, 'Ada')) }))).toBe('2 Tage für Ada');
    expect(german.say(fromZod({ message: '{"id":"days"}' }))).toBe('{"id":"days"}');
  });

  it('is not changed by another that is made meanwhile', () => {
    const first = translatorFor(['de']);
    translatorFor(['en']);
    expect(first.say(amount(7.5))).toBe('7,5');
  });
});

describe('the choice of a language', () => {
  it.each([
    ['de-AT,de;q=0.9,en;q=0.8', 'de', 'de-AT'],
    ['en;q=0.5,es-MX', 'es', 'es-MX'],
    ['la-VA,la;q=0.9,id;q=0.1', 'id', 'id'],
    ['in-ID', 'id', 'id-ID'],
    ['en-US', 'en', 'en-US'],
    ['de;q=0', 'en', 'en-GB'],
    ['la', 'en', 'en-GB'],
    ['*', 'en', 'en-GB'],
    ['../de, <de>, constructor, ;;;', 'en', 'en-GB'],
    [undefined, 'en', 'en-GB'],
  ])('reads %j as %s, written as in %s', (header, locale, formatLocale) => {
    expect(speechFor(acceptedLanguages(header))).toEqual({ locale, formatLocale });
  });

  it('writes dates and numbers in the language of the page, whatever the browser has', () => {
    expect(speechFor(['de', 'en-US'], ['en-US'])).toEqual(GERMAN);
    expect(speechFor([null, 'de'], ['en-US', 'de-CH']).formatLocale).toBe('de-CH');
  });

  it.each([
    [' DE_at ', 'de'],
    ['id-ID', 'id'],
    ['la', undefined],
    ['', undefined],
    ['not a tag', undefined],
  ])('takes %j for %s', (tag, language) => {
    expect(languageOf(tag)).toBe(language);
  });
});
