import { expect, it } from 'vitest';
import { typedTimes } from './typed-times.ts';

it.each([
  ['a night', '2026-03-01T21:00Z', '2026-03-02T05:00Z', '06:00'],
  ['a minute under a day', '2026-03-01T07:00Z', '2026-03-02T06:59Z', '07:59'],
  ['a whole day', '2026-03-01T07:00Z', '2026-03-02T07:00Z', '2026-03-02T08:00'],
  ['two days', '2026-03-01T21:00Z', '2026-03-03T05:00Z', '2026-03-03T06:00'],
  ['23 hours that lose one', '2026-03-28T07:00Z', '2026-03-29T06:00Z', '2026-03-29T08:00'],
  ['a repeated hour', '2025-10-26T00:45Z', '2025-10-26T01:15Z', '2025-10-26T02:15'],
])('keeps the day of the check-out after %s', (_, inAt, outAt, typed) => {
  expect(typedTimes({ inAt, outAt, breaks: [] }, 'Europe/Berlin', false).outAt).toBe(typed);
});

it('keeps the day of a break in an interval that is still open', () => {
  const breaks = [{ start: '2026-03-02T09:00Z', end: null }];
  expect(typedTimes({ inAt: '2026-03-01T08:00Z', outAt: null, breaks }, 'UTC', false)).toEqual({
    date: '2026-03-01',
    dated: true,
    inAt: '2026-03-01T08:00',
    outAt: '',
    breaks: [{ start: '2026-03-02T09:00', end: '' }],
  });
});
