import { readFileSync } from 'node:fs';
import { english } from '@muster/i18n/english';
import { expect, test } from 'vitest';
import { readCalendar } from './ics.ts';

const sample = readFileSync(new URL('../../test/fixtures/holidays.ics', import.meta.url), 'utf8');
const lines = sample.split(/\r?\n/);
const datesOf = ({ holidays }) => holidays.map((day) => day.date);
function readAll(...events) {
  const body = events.flatMap((event) => ['BEGIN:VEVENT', ...event, 'END:VEVENT']);
  const file = Buffer.from(['BEGIN:VCALENDAR', ...body, 'END:VCALENDAR'].join('\n'));
  const { holidays, skipped } = readCalendar(file, 2026);
  return { holidays, skipped: skipped.map(english) };
}
const read = (...event) => readAll(event);

test.each([
  ['as published', Buffer.from(sample)],
  ['with a byte order mark', Buffer.from(`\uFEFF${sample}`)],
  ['as UTF-16', Buffer.from(`\uFEFF${sample}`, 'utf16le')],
  ['with old Mac line ends', Buffer.from(lines.join('\r'))],
  ['with blank lines and trailing spaces', Buffer.from(lines.join(' \n\n'))],
  ['without VALUE=DATE', Buffer.from(sample.replaceAll(';VALUE=DATE', ''))],
  ['twice in one file', Buffer.from(sample + sample)],
])('a calendar %s', (_name, bytes) => {
  expect(readCalendar(bytes, 2026)).toEqual({
    holidays: [
      { date: '2026-05-01', name: 'Labour Day' },
      { date: '2026-10-03', name: 'Unity Day' },
      { date: '2026-12-25', name: 'Christmas' },
      { date: '2026-12-26', name: 'Christmas' },
    ],
    skipped: [],
  });
});

test.each([
  [
    ['DTSTART;TZID=Asia/Tokyo:20260101T000000', 'DTEND;TZID=Asia/Tokyo:20260102T000000'],
    ['2026-01-01'],
  ],
  [
    ['DTSTART:20260101T000000', 'DTEND:20260102T235959'],
    ['2026-01-01', '2026-01-02'],
  ],
  [
    ['DTSTART;VALUE=DATE:20260101', 'DURATION:P2D'],
    ['2026-01-01', '2026-01-02'],
  ],
  [
    [
      'DTSTART;VALUE=DATE:20001123',
      'RRULE:FREQ=YEARLY;BYMONTH=11;BYDAY=4TH',
      'EXDATE;VALUE=DATE:20271125',
    ],
    ['2026-11-26', '2028-11-23'],
  ],
  [
    ['DTSTART;VALUE=DATE:20200309', 'RRULE:FREQ=MONTHLY;INTERVAL=12;BYDAY=2MO'],
    ['2026-03-09', '2027-03-08', '2028-03-13'],
  ],
  [['DTSTART;VALUE=DATE:20270614', 'DTEND:20270614T040001Z'], ['2027-06-14']],
  [['DTSTART;VALUE=DATE:20270614', 'DTEND:20270615T040000Z'], ['2027-06-14']],
  [
    ['DTSTART;VALUE=DATE:20270614', 'DTEND:20270615T220000Z'],
    ['2027-06-14', '2027-06-15'],
  ],
  [['DTSTART;VALUE=DATE:20200229', 'RRULE:FREQ=YEARLY'], ['2028-02-29']],
  [['DTSTART:16040501', 'RRULE:FREQ=YEARLY;BYMONTHDAY=1;UNTIL=20270430T235959Z'], ['2026-05-01']],
  [
    ['DTSTART:20270501', 'RRULE:FREQ=YEARLY;UNTIL=20280430T220000Z'],
    ['2027-05-01', '2028-05-01'],
  ],
  [['DTSTART:20240501', 'RRULE:FREQ=YEARLY;COUNT=3'], ['2026-05-01']],
  [
    ['DTSTART:20260403', 'RDATE:20270326,20300419'],
    ['2026-04-03', '2027-03-26'],
  ],
])('%j gives %j', (event, dates) => {
  expect(datesOf(read(...event))).toEqual(dates);
});

test.each([
  [['DTSTART:20260101T090000Z', 'DTEND:20260101T100000Z'], 'whole day'],
  [['DTSTART;VALUE=DATE:20260230'], 'does not exist'],
  [['DTSTART;VALUE=DATE:20260101', 'DTEND;VALUE=DATE:20270101'], 'over 31 days'],
  [['DTSTART;VALUE=DATE:20260101', 'RRULE:FREQ=SECONDLY'], 'yearly'],
  [['DTSTART;VALUE=DATE:20260101', 'STATUS:CANCELLED'], 'cancelled'],
  [[], 'no date'],
  [['DTSTART:20260101', 'DURATION:P99999999999D'], 'over 31 days'],
  [['DTSTART:20260230', 'RRULE:FREQ=YEARLY'], 'does not exist'],
  [['DTSTART:20260101', 'RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30'], 'no day from 2026 to 2028'],
  [
    ['DTSTART:20260101', 'RRULE:FREQ=YEARLY;BYDAY=MO,TU,WE,TH,FR;BYMONTH=2;BYMONTHDAY=31'],
    'no day',
  ],
  [['DTSTART:20260101', 'RRULE:FREQ=MONTHLY;INTERVAL=12;BYDAY=1MO;BYMONTHDAY=20'], 'no day'],
  [['DTSTART:20260101', 'RRULE:FREQ=MONTHLY'], 'yearly'],
  [['DTSTART:20260217', 'RRULE:RSCALE=CHINESE;FREQ=YEARLY'], 'another calendar'],
])('%j is left out, and the preview says why', (event, reason) => {
  expect(read('SUMMARY:Party', ...event)).toEqual({
    holidays: [],
    skipped: [expect.stringMatching(new RegExp(`^"Party": .*${reason}`))],
  });
});

test('an event with endless parameters is named, and not parsed', () => {
  expect(read('SUMMARY:Odd', 'DTSTART:20270920', `X${';A=1'.repeat(10_000)}:1`).skipped).toEqual([
    '"Odd": it is damaged: "over 10,000 parameters".',
  ]);
});

test('events that fall on the same days count towards the limit', () => {
  const month = ['DTSTART:20270101', 'DTEND:20270201'];
  expect(readAll(...Array(100).fill(month)).holidays).toHaveLength(31);
  expect(() => readAll(...Array(400).fill(month))).toThrow('may hold 2000 holidays');
});

test.each(['RRULE:FREQ=YEARLY;BYMONTHDAY=9;BYMONTH=20', 'no colon', 'BEGIN:VALARM'])(
  'an event with %j is named, and the others are read',
  (line) => {
    const good = ['SUMMARY:Good', 'DTSTART:20270501'];
    expect(readAll(['SUMMARY:Typo', 'DTSTART:20270920', line], good)).toEqual({
      holidays: [{ date: '2027-05-01', name: 'Good' }],
      skipped: [expect.stringMatching(/^"Typo": it is damaged/)],
    });
  },
);

test.each([
  [['RECURRENCE-ID:20270501', 'DTSTART:20270503'], '2026-05-01 2027-05-03 2028-05-01'],
  [['RECURRENCE-ID:20270430T220000Z', 'DTSTART:20270503'], '2026-05-01 2027-05-03 2028-05-01'],
  [['RECURRENCE-ID:20270501', 'DTSTART:20270501', 'STATUS:CANCELLED'], '2026-05-01 2028-05-01'],
  [
    ['RECURRENCE-ID;VALUE=DATE;RANGE=THISANDFUTURE:20270501', 'DTSTART:20270502'],
    '2026-05-01 2027-05-02 2028-05-02',
  ],
  [['RECURRENCE-ID;VALUE=DATE;RANGE=THISANDFUTURE:20270501', 'STATUS:CANCELLED'], '2026-05-01'],
])('a series with the exception %j has the days %s', (exception, dates) => {
  const series = ['UID:fair', 'SUMMARY:Fair', 'DTSTART:20200501', 'RRULE:FREQ=YEARLY'];
  expect(readAll(['UID:fair', ...exception], series).holidays).toEqual(
    dates.split(' ').map((date) => ({ date, name: 'Fair' })),
  );
});

test('observances are told from public holidays, which win a shared date', () => {
  const day = (date, name, kind) => [`DTSTART:${date}`, `SUMMARY:${name}`, `DESCRIPTION:${kind}`];
  const { holidays } = readAll(
    day('20260214', 'Hearts', 'Observance\\nTo hide observances\\, go to the settings'),
    day('20260308', 'Blumen', 'Gedenktag in Bayern'),
    day('20260401', 'Poisson', 'Journée\\nPour les masquer : Google Agenda > Jours fériés'),
    day('20260501', 'Maypole', 'Observance'),
    day('20260501', 'Labour', 'Public holiday'),
    day('20261130', 'Andrew', 'Public holiday in Scotland'),
  );
  expect(holidays).toEqual([
    { date: '2026-02-14', name: 'Hearts', observance: true },
    { date: '2026-03-08', name: 'Blumen', observance: true, note: 'Gedenktag in Bayern' },
    { date: '2026-04-01', name: 'Poisson', observance: true },
    { date: '2026-05-01', name: 'Labour' },
    { date: '2026-11-30', name: 'Andrew', note: 'Public holiday in Scotland' },
  ]);
});

test('another kind of file, or half a calendar, is refused', () => {
  expect(() => readCalendar(Buffer.from('date,name'), 2026)).toThrow('not an ICS calendar');
  expect(() => readCalendar(Buffer.from(sample.slice(0, 200)), 2026)).toThrow('damaged');
});
