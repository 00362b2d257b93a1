import { readFileSync } from 'node:fs';
import { ApiError } from '@muster/service-kit/http';
import { dateOrders, parseDateTime } from '@muster/tables/dates';
import { fuzzParser } from '@muster/test-kit';
import { expect, it } from 'vitest';
import { dateSchema } from './sites/dates.ts';
import { readCalendar } from './sites/ics.ts';

it('reads a damaged calendar as real dates, or refuses it', () => {
  const yearly =
    'BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART:20200501\nDURATION:P2D\nRRULE:FREQ=YEARLY;BYMONTH=5;BYDAY=1MO\n' +
    'EXDATE:20270503\nSUMMARY:Sample\nEND:VEVENT\nEND:VCALENDAR\n';
  return fuzzParser({
    samples: [readFileSync(new URL('../test/fixtures/holidays.ics', import.meta.url)), yearly],
    parse: (bytes) => readCalendar(bytes, 2026).holidays.map(({ date }) => dateSchema.parse(date)),
    isRefusal: (error) => error instanceof ApiError && error.status === 400,
    runs: 200,
  });
});

it('reads a damaged time as a real one, or not at all', () =>
  fuzzParser({
    samples: [
      '2026-03-02T08:00:00+01:00',
      '2.3.2026 8:00',
      '3/2/26 8:00 PM',
      '46083.5',
      '2 Mar 2026 08:00',
    ],
    parse(bytes) {
      for (const order of dateOrders) {
        const { wall = 0, offset = 0 } = parseDateTime(String(bytes), order) ?? {};
        expect(new Date(wall).getTime()).not.toBeNaN();
        expect(Math.abs(offset)).toBeLessThan(24 * 60);
      }
    },
    isRefusal: () => false,
    runs: 500,
  }));
