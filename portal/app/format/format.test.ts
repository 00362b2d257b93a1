import { translatorFor } from '@muster/i18n/server';
import { expect, it } from 'vitest';
import { createFormat, intlWriter } from './format.ts';
import { recordFormat } from './hydration.ts';

const AT = '2026-01-02T23:25:00Z';
const viewer = (locale, zone) =>
  createFormat(intlWriter(locale, zone), translatorFor([locale]).say);

it.each([
  [undefined, '00:25'],
  ['Europe/Zurich', '00:25'],
  ['America/New_York', '18:25 (New York)'],
  ['Asia/Kolkata', '04:55 (Kolkata)'],
])('shows a time in %s to someone in Berlin as %s', (zone, text) => {
  expect(viewer('en-GB', 'Europe/Berlin').time(AT, zone)).toBe(text);
});

it('names a zone whose clocks read the same, but on another day', () => {
  expect(viewer('en-GB', 'Pacific/Honolulu').time(AT, 'Pacific/Kiritimati')).toBe(
    '13:25 (Kiritimati)',
  );
});

it.each(['Pacific/Honolulu', 'Pacific/Kiritimati'])('keeps a calendar day in %s', (zone) => {
  const format = viewer('de-DE', zone);
  expect(format.date('2026-05-01', { dateStyle: 'medium' })).toBe('01.05.2026');
  expect(format.month('2026-05')).toBe('Mai 2026');
});

it.each(['th-TH', 'fa-IR', 'en-GB-u-ca-hebrew'])('keeps the Gregorian calendar in %s', (locale) => {
  const parts = { day: 'numeric', year: 'numeric', numberingSystem: 'latn' };
  const text = viewer(locale, 'UTC').date('2026-05-17', parts);
  expect(text.match(/\d+/g).sort()).toEqual(['17', '2026']);
});

it.each([
  [0, 'en-US', { signed: true }, '0:00 h'],
  [-0.2, 'en-US', {}, '0:00 h'],
  [59.6, 'en-US', {}, '1:00 h'],
  [-90, 'en-US', {}, '−1:30 h'],
  [25, 'en-US', { signed: true, bare: true }, '+0:25'],
  [72_005, 'en-US', {}, '1,200:05 h'],
  [72_005, 'de-DE', {}, '1.200:05 h'],
  [466, 'es', {}, '7:46 h'],
  [72_005, 'id', {}, '1.200:05 jam'],
])('writes %d minutes in %s, with %j, as %s', (minutes, locale, look, text) => {
  expect(viewer(locale, 'UTC').duration(minutes, look)).toBe(text.replace(' ', '\u00a0'));
});

it.each([
  ['de-DE', 'muster_zone=Europe/Berlin', '03.01.2026, 00:25'],
  ['en-GB', 'muster_zone=Nowhere/Land', '2 Jan 2026, 23:25'],
  ['en-GB', '', '2 Jan 2026, 23:25'],
])('writes in %j with the cookie %j, and records what it wrote', (language, cookie, text) => {
  const headers = { cookie };
  const { format, toScript } = recordFormat(
    new Request('http://localhost/', { headers }),
    translatorFor([language]),
  );
  expect(format.dateTime(AT)).toBe(text);
  for (const part of text.split(', ')) expect(toScript()).toContain(part);
});
