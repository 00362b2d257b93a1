import fc from 'fast-check';
import { Temporal } from 'temporal-polyfill';
import { describe, expect, test } from 'vitest';
import { findDateOrder, parseDateTime, zoneClock } from './index.ts';

const wall = (text) => Date.parse(`${text}Z`);

describe('a date with a time', () => {
  test.each([
    '2026-03-02 16:30:00',
    '2026-03-02T16:30',
    '2026-03-02 16:30:00.250',
    '2026/3/2 16:30',
    '02.03.2026 16:30',
    '2. 3. 2026, 16.30 Uhr',
    '02.03.26 16:30',
    '02/03/2026 4:30 PM',
    '2-Mar-26 4:30:00 p.m.',
    'Monday, March 2nd, 2026 at 4:30pm',
    '2. März 2026 16:30',
    '2 mars 2026 16h30',
    '2026年3月2日 16:30',
    '２０２６-03-02 16:30',
    '20260302163000',
    '20260302T1630',
    '46083.6875',
    '46083 16:30',
  ])('is read from %s', (text) => {
    expect(parseDateTime(text, 'dmy')).toEqual({ wall: wall('2026-03-02T16:30') });
  });

  test.each([
    ['2026-03-02T16:30:00Z', '2026-03-02T16:30', 0],
    ['2026-03-02 16:30 +05:30', '2026-03-02T16:30', 330],
    ['2026-03-02T16:30:00-0500', '2026-03-02T16:30', -300],
    ['2026-03-02 16:30 GMT+1', '2026-03-02T16:30', 60],
    ['1772469000', '2026-03-02T16:30', 0],
    ['2026-03-02 24:00', '2026-03-03T00:00', undefined],
    ['03/02/2026 12:05 AM', '2026-03-02T00:05', undefined],
    ['03/02/2026 12:05 PM', '2026-03-02T12:05', undefined],
  ])('%s is %s with the offset %s', (text, shown, offset) => {
    expect(parseDateTime(text, 'mdy')).toEqual({ wall: wall(shown), offset });
  });

  test.each([
    '2026-02-30 08:00',
    '2026-13-01 08:00',
    '2026-03-02 24:01',
    '2026-03-02 08:60',
    '2026-03-02 13:00 PM',
    '2026-03-02 08:00 EST',
    '0000-00-00 00:00:00',
    '2026-03-02',
    '02.03.2026',
    '08:00',
    '46083',
  ])('is not %s', (text) => {
    expect(parseDateTime(text, 'dmy')).toBeUndefined();
  });
});

describe('the order of day and month', () => {
  const orderOf = (...texts) => findDateOrder(texts.map((text, row) => ({ text, row: row + 2 })));

  test('follows from any date in the column that settles it', () => {
    expect(orderOf('03/04/2026 08:00', '13/04/2026 08:00')).toBe('dmy');
    expect(orderOf('03/04/2026 08:00', '03/14/2026 08:00')).toBe('mdy');
    expect(orderOf('03.04.2026 08:00', '2026-04-03 08:00', '04/04/2026')).toBe('dmy');
  });

  test('is never guessed', () => {
    expect(() => orderOf('03/04/2026 08:00')).toThrow('"03/04/2026 08:00" in row 2 is ambiguous');
    expect(() => orderOf('26/03/02 08:00')).toThrow('ambiguous');
    expect(() => orderOf('13/04/2026', '04/13/2026')).toThrow(/Row 2 .* day .* row 3 .* month/);
  });
});

describe('a zone’s clock', () => {
  test('skips an hour in spring and repeats one in autumn', () => {
    const berlin = zoneClock('Europe/Berlin');
    expect(berlin.instantsOf(wall('2026-03-29T02:30'))).toEqual([]);
    expect(berlin.instantsOf(wall('2026-10-25T02:30'))).toEqual([
      wall('2026-10-25T00:30'),
      wall('2026-10-25T01:30'),
    ]);
  });

  test.each(['Europe/Berlin', 'America/Santiago', 'Australia/Lord_Howe', 'Pacific/Auckland'])(
    'agrees with Temporal around the changes in %s',
    (zone) => {
      const clock = zoneClock(zone);
      const first = Temporal.ZonedDateTime.from(`2026-01-01[${zone}]`).getTimeZoneTransition(
        'next',
      );
      const changes = fc.constantFrom(first, first.getTimeZoneTransition('next'));
      const property = fc.property(changes, fc.integer({ min: -200, max: 200 }), (change, step) => {
        const moment = change.add({ minutes: 15 * step });
        const shown = wall(moment.toPlainDateTime());
        expect(clock.wallAt(moment.epochMilliseconds)).toBe(shown);
        expect(clock.instantsOf(shown)).toContain(moment.epochMilliseconds);
      });
      fc.assert(property, { seed: 6 });
    },
  );
});
