import { Temporal } from 'temporal-polyfill';
import { expect, test } from 'vitest';
import { LATER, recordsWith, scheduled, siteWith } from '../../test/records.ts';
import { inTwoZones } from '../../test/zones.ts';
import { addDays, BEGINNING, monthRange } from '../sites/dates.ts';
import { createSiteIndex } from '../sites/site.ts';
import { calculate } from './calculate.ts';
import { totalOf } from './day.ts';

const h = (hours, minutes = 0) => hours * 60 + minutes;

/** Work is written as `2026-03-02 08:00 16:00`; an end before the start is on the next day. */
function sheet(settings, work, { now = LATER, ...more } = {}) {
  const site = siteWith(settings);
  const instant = (date, time) =>
    Temporal.ZonedDateTime.from(`${date}T${time}[${site.rulesOn(date).timeZone}]`)
      .epochMilliseconds;
  const intervals = work.map((text, index) => {
    const [date, start, end, pause, resume] = text.split(' ');
    const at = (time) => instant(time < start ? addDays(date, 1) : date, time);
    return {
      id: String(index),
      site: 'site',
      inAt: at(start),
      outAt: end === 'open' || end === 'forgotten' ? null : at(end),
      abandoned: end === 'forgotten',
      source: 'punch',
      breaks: pause ? [{ startAt: at(pause), endAt: at(resume) }] : [],
    };
  });
  const over = (range) =>
    calculate(recordsWith({ intervals, ...more }), createSiteIndex([site]), range, now);
  return {
    on: (date) => over({ from: date, to: date })[0],
    month: (month) => totalOf(over(monthRange(month))),
  };
}

inTwoZones(() => {
  test.each([
    ['the long night', {}, '2026-10-24 22:00 06:00', h(9), ['clock-change']],
    ['the short night', {}, '2026-03-28 22:00 06:00', h(7), ['clock-change']],
    ['the day after the clocks changed', {}, '2026-03-29 08:00 16:00', h(8), []],
    [
      'a start in the hour that occurs twice',
      { timeZone: 'Europe/Helsinki' },
      '2022-10-30 03:05+03:00 06:00+02:00',
      h(3, 55),
      ['clock-change'],
    ],
    ['across midnight', {}, '2026-03-02 22:30 01:15', h(2, 45), []],
    ['fewer minutes at the end', {}, '2026-03-02 08:50 17:10', h(8, 20), []],
    ['just past midnight', { timeZone: 'Europe/Zurich' }, '2025-01-03 00:25 01:25', h(1), []],
    [
      'a day with no midnight',
      { timeZone: 'America/Santiago' },
      '2026-09-06 01:00 09:00',
      h(8),
      [],
    ],
    ['on a rounding step', { roundingMinutes: 15 }, '2026-03-02 12:00:00 20:30:00', h(8, 30), []],
    ['between steps', { roundingMinutes: 15 }, '2026-03-02 08:07:59 16:08', h(8, 15), []],
    [
      'rounded on the local clock',
      { timeZone: 'Asia/Kathmandu', roundingMinutes: 30 },
      '2026-03-02 08:10 16:20',
      h(8, 30),
      [],
    ],
    ['with a recorded break', {}, '2026-03-02 08:00 16:30 12:00 12:30', h(8), []],
  ])('%s', (_name, settings, work, workedMinutes, flags) => {
    expect(sheet(settings, [work]).on(work.slice(0, 10))).toMatchObject({ workedMinutes, flags });
  });

  test('an interval of a few seconds is counted once', () => {
    const work = ['2026-03-02 08:00 12:32:10', '2026-03-02 12:32:40 16:00'];
    expect(sheet({}, work).on('2026-03-02').workedMinutes).toBe(h(8));
  });

  test('a late check-out belongs to the day of its shift', () => {
    const assignments = scheduled([{ start: '15:00', end: '23:30' }]);
    const { on } = sheet({}, ['2026-08-16 15:00 01:24'], { assignments });
    expect(on('2026-08-16')).toMatchObject({ workedMinutes: h(10, 24), overtimeMinutes: h(1, 54) });
    expect(on('2026-08-17').workedMinutes).toBe(0);
  });

  test.each(['start-day', 'split-at-midnight'])('a night as scheduled, %s', (shiftCounts) => {
    const assignments = scheduled([{ start: '20:00', end: '04:00' }, ...Array(83).fill(null)], {
      cycleStart: '2026-06-10',
    });
    const settings = { timeZone: 'Asia/Kolkata', shiftCounts };
    const { on, month } = sheet(settings, ['2026-06-10 20:00 04:00'], { assignments });
    expect(month('2026-06')).toMatchObject({ workedMinutes: h(8), overtimeMinutes: 0 });
    expect([on('2026-06-10').balanceMinutes, on('2026-06-11').balanceMinutes]).toEqual([0, 0]);
  });

  test('a morning east of Greenwich is in its own month', () => {
    const { month } = sheet({ timeZone: 'Asia/Hong_Kong' }, ['2018-06-01 07:00 09:00']);
    expect([month('2018-05').workedMinutes, month('2018-06').workedMinutes]).toEqual([0, h(2)]);
  });

  test.each([
    ['start-day', [h(8), 0]],
    ['split-at-midnight', [h(4), h(4)]],
  ])('the last night of a month, %s', (shiftCounts, expected) => {
    const settings = { timeZone: 'Europe/Brussels', shiftCounts };
    const { month } = sheet(settings, ['2026-06-30 20:00 04:00']);
    expect([month('2026-06').workedMinutes, month('2026-07').workedMinutes]).toEqual(expected);
  });

  test('a night shift keeps its date after a break, a late arrival or an early one', () => {
    const resumed = sheet({}, ['2026-03-02 22:00 02:00', '2026-03-03 02:30 06:00']);
    expect(resumed.on('2026-03-02').workedMinutes).toBe(h(7, 30));

    const nights = { assignments: scheduled([{ start: '22:00', end: '06:00' }]) };
    expect(sheet({}, ['2026-03-03 00:10 06:00'], nights).on('2026-03-02')).toMatchObject({
      flags: ['late'],
      lateMinutes: h(2, 10),
    });

    const fromMidnight = { assignments: scheduled([{ start: '00:00', end: '08:00' }]) };
    expect(sheet({}, ['2026-03-02 23:50 08:00'], fromMidnight).on('2026-03-03')).toMatchObject({
      workedMinutes: h(8, 10),
      flags: [],
    });
  });

  test('three intervals against a target', () => {
    const work = ['09:30 11:30', '14:30 18:19', '21:00 00:00'].map((text) => `2026-03-02 ${text}`);
    const assignments = scheduled([{ targetMinutes: h(8, 24) }]);
    expect(sheet({}, work, { assignments }).on('2026-03-02')).toMatchObject({
      overtimeMinutes: 25,
      balanceMinutes: 25,
    });
  });

  test('a forgotten check-out is flagged and invents no hours', () => {
    const { on } = sheet({}, ['2026-03-02 09:00 forgotten', '2026-03-03 09:00 open']);
    expect(on('2026-03-02')).toMatchObject({ workedMinutes: 0, flags: ['missing-check-out'] });
    expect(on('2026-03-03')).toMatchObject({ workedMinutes: 0, flags: ['open'] });
  });

  test('night, holiday and Sunday minutes follow the clock', () => {
    const work = ['2026-04-30 22:00 06:00', '2026-05-02 22:00 06:00'];
    const { on } = sheet({ night: '23:00-06:00', holidays: ['2026-05-01'] }, work);
    expect(on('2026-04-30')).toMatchObject({
      workedMinutes: h(8),
      holidayMinutes: h(6),
      nightMinutes: h(7),
    });
    expect(on('2026-05-02').sundayMinutes).toBe(h(6));
    const early = sheet({ night: '00:00-06:00' }, ['2026-03-02 01:00 09:00']);
    expect(early.on('2026-03-02')).toMatchObject({ workedMinutes: h(8), nightMinutes: h(5) });
  });

  const week = (monday, end) => [0, 1, 2, 3, 4].map((n) => `${addDays(monday, n)} 08:00 ${end}`);

  test('weekly overtime is never averaged, nor counted again after daily overtime', () => {
    const work = [...week('2026-03-02', '14:00'), ...week('2026-03-09', '18:00')];
    const weekly = { weeklyOvertimeMinutes: h(40) };
    expect(sheet(weekly, work).month('2026-03').overtimeMinutes).toBe(h(10));
    const both = sheet({ ...weekly, dailyOvertime: h(9) }, work);
    expect(both.month('2026-03').overtimeMinutes).toBe(h(10));
    expect(sheet({ ...weekly, weekStart: 'friday' }, work).month('2026-03').overtimeMinutes).toBe(
      h(6),
    );
  });

  test('a week across two months earns its overtime on the days past the limit', () => {
    const { month } = sheet({ weeklyOvertimeMinutes: h(40) }, week('2026-03-30', '18:00'));
    expect([month('2026-03').overtimeMinutes, month('2026-04').overtimeMinutes]).toEqual([
      0,
      h(10),
    ]);
  });

  const breaks = [
    { afterMinutes: h(6), minutes: 30 },
    { afterMinutes: h(9), minutes: 45 },
  ];

  test.each([
    ['08:00 14:00', h(6)],
    ['08:00 14:10', h(6)],
    ['08:00 16:30', h(8)],
    ['08:00 16:30 12:00 12:10', h(8)],
    ['08:00 17:00 12:00 13:00', h(8)],
    ['08:00 18:45', h(10)],
  ])('automatic breaks leave of %s so many minutes: %i', (times, minutes) => {
    const { on } = sheet({ breaks, automaticBreaks: true }, [`2026-03-02 ${times}`]);
    expect(on('2026-03-02').workedMinutes).toBe(minutes);
    expect(on('2026-03-02').flags).not.toContain('short-break');
  });

  test('too little break or rest is flagged, and every minute counts', () => {
    const work = ['2026-03-02 14:00 22:00', '2026-03-03 06:00 10:00', '2026-03-03 10:30 14:00'];
    const { on } = sheet({ breaks, restMinutes: h(11) }, work);
    expect(on('2026-03-02')).toMatchObject({ workedMinutes: h(8), flags: ['short-break'] });
    expect(on('2026-03-03')).toMatchObject({ workedMinutes: h(7, 30), flags: ['short-rest'] });
  });

  const law = { breaks: [breaks[0]], automaticBreaks: true, restMinutes: h(11) };
  const onMonday = (...times) => times.map((text) => `2026-03-02 ${text}`);

  test.each([
    [['06:00 14:00', '22:00 06:00'], h(15), true],
    [['00:00 08:00', '16:00 00:00'], h(15), true],
    [['06:00 14:00', '22:00 23:00'], h(8, 30), true],
    [['06:00 14:00', '19:00 23:00', '23:30 04:00'], h(16), true],
    [['08:00 12:00', '16:00 20:00'], h(8), false],
    [['05:00 08:00', '17:00 20:00'], h(6), false],
    [['07:00 11:00', '17:00 23:30'], h(10, 30), false],
    [['06:00 14:00', '15:00 02:00'], h(19), false],
  ])('%j from one date is %i minutes; two shifts: %s', (times, workedMinutes, two) => {
    expect(sheet(law, onMonday(...times)).on('2026-03-02')).toMatchObject({
      workedMinutes,
      flags: two ? ['short-rest', 'automatic-break'] : [],
    });
  });

  test('the rest between two shifts is no break, and the scheduled one is judged', () => {
    const work = onMonday('06:00 14:00', '22:20 06:00');
    const flagsWith = (start, end) =>
      sheet({ breaks }, work, { assignments: scheduled([{ start, end }]) }).on('2026-03-02').flags;
    expect(flagsWith('22:00', '06:00')).toEqual(['late', 'short-break']);
    expect(flagsWith('06:00', '15:00')).toEqual(['left-early', 'short-break']);
    // A pause within the scheduled hours is a break, however long.
    expect(flagsWith('06:00', '05:59')).toEqual([]);
  });

  const office = { start: '08:00', end: '16:30', breakMinutes: 30 };
  const assignments = scheduled([office, office, office, office, office, null, null]);

  test('lateness has a grace, and nobody is absent before the shift is over', () => {
    const work = ['2026-03-02 08:05:59 16:30', '2026-03-03 08:06 16:00'];
    const { on } = sheet({}, work, { assignments, now: Date.parse('2026-03-05T10:00Z') });
    expect(on('2026-03-02').flags).toEqual([]);
    expect(on('2026-03-03')).toMatchObject({ flags: ['late', 'left-early'], lateMinutes: 6 });
    expect(on('2026-03-04')).toMatchObject({ flags: ['absent'], balanceMinutes: -h(8) });
    expect(on('2026-03-05')).toMatchObject({ flags: [], targetMinutes: h(8), balanceMinutes: 0 });
  });

  test('leave is worth what was scheduled', () => {
    const vacation = { type: 'vacation', half: false, credited: true };
    const leave = [
      { ...vacation, date: '2026-04-29', half: true },
      { ...vacation, date: '2026-04-30', type: 'time-off', credited: false },
      { ...vacation, date: '2026-05-01' },
      { ...vacation, date: '2026-05-02' },
    ];
    const settings = { holidays: ['2026-05-01'] };
    const { on, month } = sheet(settings, ['2026-04-29 12:30 16:30'], { assignments, leave });
    expect(on('2026-04-29')).toMatchObject({ leaveMinutes: h(4), balanceMinutes: 0, flags: [] });
    expect(on('2026-04-30')).toMatchObject({ balanceMinutes: -h(8), flags: [] });
    expect(month('2026-04').leaveByType).toEqual({ vacation: h(4), 'time-off': h(8) });
    expect(month('2026-05').leaveMinutes).toBe(0);
  });

  test('a rotation runs before and after the day that anchors it', () => {
    const rotation = scheduled([office, null, null], { cycleStart: '2026-03-04' });
    const { on } = sheet({}, [], { assignments: rotation });
    const targets = [1, 2, 3, 4, 5, 6, 7].map((day) => on(`2026-03-0${day}`).targetMinutes);
    expect(targets).toEqual([h(8), 0, 0, h(8), 0, 0, h(8)]);
  });

  test('new rules and a last day leave the days before them alone', () => {
    const later = { from: '2026-03-03', rules: { roundingMinutes: 30 } };
    const placements = [
      { validFrom: BEGINNING, site: 'site', active: true },
      { validFrom: '2026-03-04', site: 'site', active: false },
    ];
    const work = ['2026-03-02 08:00 16:10', '2026-03-03 08:00 16:10'];
    const { on } = sheet({ later }, work, { placements, assignments });
    expect([on('2026-03-02').workedMinutes, on('2026-03-03').workedMinutes]).toEqual([490, 480]);
    expect(on('2026-03-04')).toBeUndefined();
  });
});
