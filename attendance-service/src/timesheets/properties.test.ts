import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LATER, recordsWith, scheduled, siteWith } from '../../test/records.ts';
import { addDays } from '../sites/dates.ts';
import { createSiteIndex } from '../sites/site.ts';
import { calculate, reachOf } from './calculate.ts';
import { totalOf } from './day.ts';

describe('whatever was worked', () => {
  const START = Date.parse('2026-10-15T00:00Z');
  const ALL = { from: '2026-10-10', to: '2026-11-20' };
  const options = { seed: 20261025, numRuns: 60 };

  const interval = fc.tuple(fc.nat(20 * 86_400), fc.nat(16 * 3600));
  const intervals = fc.array(interval, { maxLength: 30, size: 'max' }).map((list) =>
    list.map(([start, seconds], index) => ({
      id: String(index),
      site: 'site',
      inAt: START + start * 1000,
      outAt: START + (start + seconds) * 1000,
      abandoned: false,
      source: 'punch',
      breaks: [],
    })),
  );
  const plain = {
    timeZone: fc.constantFrom('Europe/Berlin', 'America/New_York', 'Asia/Kathmandu'),
    shiftCounts: fc.constantFrom('start-day', 'split-at-midnight'),
    dailyOvertime: fc.constantFrom('schedule', 'none', 480),
    weeklyOvertimeMinutes: fc.constantFrom(null, 1200),
  };
  const anyRules = fc.record({
    ...plain,
    night: fc.constant('23:00-06:00'),
    roundingMinutes: fc.constantFrom(0, 15),
    breaks: fc.constant([{ afterMinutes: 360, minutes: 30 }]),
    automaticBreaks: fc.boolean(),
    restMinutes: fc.constant(660),
  });
  const assignments = scheduled([{ start: '22:00', end: '06:00' }, { targetMinutes: 400 }, null]);
  const run = (site, list, range = ALL) =>
    calculate(recordsWith({ intervals: list, assignments }), createSiteIndex([site]), range, LATER);

  test('every minute is counted once, even where records overlap', () => {
    const property = fc.property(fc.record(plain), intervals, (settings, list) => {
      const minutes = new Set();
      for (const { inAt, outAt } of list) {
        for (let at = Math.floor(inAt / 60_000); at < Math.floor(outAt / 60_000); at++)
          minutes.add(at);
      }
      expect(totalOf(run(siteWith(settings), list)).workedMinutes).toBe(minutes.size);
    });
    fc.assert(property, options);
  });

  test('night and day add up to the whole, and no part exceeds it', () => {
    const property = fc.property(anyRules, intervals, (settings, list) => {
      const nights = run(siteWith(settings), list);
      const days = run(siteWith({ ...settings, night: '06:00-23:00' }), list);
      nights.forEach((day, index) => {
        expect(day.nightMinutes + days[index].nightMinutes).toBe(day.workedMinutes);
        expect(Math.max(day.overtimeMinutes, day.sundayMinutes)).toBeLessThanOrEqual(
          day.workedMinutes,
        );
        expect(day.balanceMinutes).toBe(day.workedMinutes - day.targetMinutes);
      });
    });
    fc.assert(property, options);
  });

  test('two ranges, each from the records in its reach, give the lines of the whole', () => {
    const property = fc.property(anyRules, intervals, fc.nat(30), (settings, list, days) => {
      const site = siteWith(settings);
      const part = (range) => {
        const { from, to } = reachOf(range);
        const near = list.filter(
          ({ inAt }) => site.dateAt(inAt) >= from && site.dateAt(inAt) <= to,
        );
        return run(site, near, range);
      };
      const cut = addDays(ALL.from, days);
      const parts = [...part({ ...ALL, to: cut }), ...part({ ...ALL, from: addDays(cut, 1) })];
      expect(parts).toEqual(run(site, list));
    });
    fc.assert(property, options);
  });

  test('the order in which records arrive does not matter', () => {
    const shuffled = intervals.chain((list) =>
      fc.tuple(fc.constant(list), fc.shuffledSubarray(list, { minLength: list.length })),
    );
    const property = fc.property(anyRules, shuffled, (settings, [list, other]) => {
      const site = siteWith(settings);
      expect(run(site, other)).toEqual(run(site, list));
    });
    fc.assert(property, options);
  });
});
