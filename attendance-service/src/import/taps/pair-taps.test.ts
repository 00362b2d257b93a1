import { DAY, HOUR, MINUTE } from '@muster/service-kit/time';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { addDays, BEGINNING } from '../../sites/dates.ts';
import { rulesSchema } from '../../sites/rules.ts';
import { createSite, createSiteIndex } from '../../sites/site.ts';
import { calendarOf } from '../calendar.ts';
import { withoutDoubleTaps } from '../double-taps.ts';
import { pairTaps } from './pair-taps.ts';

// A Monday. The clocks go forward on the 29th.
const FIRST = '2026-03-09';
const siteWith = (abandonAfterHours) =>
  createSite({
    key: 'works',
    name: 'Works',
    versions: [
      {
        validFrom: BEGINNING,
        rules: rulesSchema.parse({ timeZone: 'Europe/Berlin', abandonAfterHours }),
      },
    ],
    holidays: new Map(),
    locked: null,
  });
const [site, fireStation] = [siteWith(16), siteWith(30)];
const instant = (day, hour) => site.instantAt(addDays(FIRST, day), Math.round(hour * 60));
const clock = (hour) => new Date(hour * HOUR).toISOString().slice(11, 16);

/** A roster is a cycle of days, each the hours of its taps, or null for a day off. */
function calendarFor(roster, at = site) {
  const days = roster?.map(
    (day) => day && { start: clock(day[0]), end: clock(day.at(-1)), breakMinutes: 0 },
  );
  const versions = [{ validFrom: BEGINNING, pattern: { kind: 'rotating', days } }];
  const assignments = days && [{ validFrom: BEGINNING, cycleStart: FIRST, schedule: { versions } }];
  const placements = [{ validFrom: BEGINNING, site: 'works', active: true }];
  return calendarOf({ placements, assignments }, createSiteIndex([at]), at);
}

/** The stretches that would be paid, and the taps that are left alone. */
function pair(instants, calendar) {
  const taps = withoutDoubleTaps(instants.map((at, row) => ({ row, at, kind: undefined })));
  const punches = pairTaps(taps, calendar, { intervals: [], punches: [] });
  const ins = punches.flatMap((punch, index) => {
    const out = punches[index + 1]?.kind === 'out' ? punches[index + 1].at : undefined;
    return punch.kind === 'in' ? { ...punch, out } : [];
  });
  return { paid: ins.filter(({ out }) => out), lone: ins.filter(({ out }) => !out) };
}

const times = (count, day) => Array(count).fill(day);
const week = (day) => [...times(5, day), null, null];
const [EARLY, LATE, NIGHT] = [
  [6, 14],
  [14, 22],
  [22, 30],
];
const OFFICE = week([8, 17]);

/** Their lengths alone tell work from rest. */
const PLAIN = {
  days: OFFICE,
  'days with lunch': week([8, 12, 13, 17]),
  'every day': [[9, 17]],
  nights: week(NIGHT),
  'nights with a break': week([22, 26, 26.75, 30]),
  'a weekly rotation': [...week(EARLY), ...week(LATE), ...week(NIGHT)],
  'a fast rotation': [EARLY, EARLY, LATE, LATE, NIGHT, NIGHT, null, null],
};
/** Their rests are as long as shifts. */
const EVEN = {
  'twelve-hour days and nights': [...times(2, [6, 18]), ...times(2, [18, 30]), ...times(4, null)],
  'twelve-hour nights': [...times(4, [19, 31]), ...times(3, null)],
  'a split shift': week([7, 11, 17, 21]),
  'quick returns': [LATE, EARLY, LATE, EARLY, NIGHT, null, null],
  'long days': [...times(3, [6, 20]), ...times(4, null)],
};

const DAYS = 28;
const mishaps = fc.array(
  fc.record({
    shift: fc.nat(),
    tap: fc.nat(),
    // A tap is dropped, or made again so many seconds later.
    again: fc.option(fc.oneof(fc.integer({ min: 1, max: 300 }), fc.nat(1500)), { freq: 2 }),
  }),
  { minLength: 1, maxLength: 4 },
);
const lateness = fc.array(fc.integer({ min: -10, max: 10 }), { minLength: 13, maxLength: 13 });

function shiftsOf(roster, late = [0]) {
  let count = 0;
  return Array.from({ length: DAYS }, (_, day) =>
    roster[day % roster.length]?.map(
      (hour) => instant(day, hour) + late[count++ % late.length] * MINUTE,
    ),
  ).filter(Boolean);
}

function expectOnlySpoiledShiftsMove(roster, calendar, late, wrong) {
  const shifts = shiftsOf(roster, late);
  const spoiled = new Map(wrong.map((each) => [shifts[each.shift % shifts.length], each]));
  const tapped = shifts.flatMap((taps) => {
    if (!spoiled.has(taps)) return taps;
    const { tap, again } = spoiled.get(taps);
    const at = taps[tap % taps.length];
    return again === null ? taps.filter((each) => each !== at) : [...taps, at + again * 1000];
  });
  const { paid, lone } = pair(tapped, calendar);
  const within = (taps, at) => taps[0] <= at && at <= taps.at(-1) + HOUR / 2;

  for (const taps of shifts) {
    const found = paid.filter(({ at }) => within(taps, at)).flatMap(({ at, out }) => [at, out]);
    const isFlagged = lone.some(({ at }) => within(taps, at));
    if (!spoiled.has(taps)) expect({ found, isFlagged }).toEqual({ found: taps, isFlagged: false });
  }
  // With no schedule, the rest between two spoiled shifts can look like a double shift.
  const sure = calendar.planOn(FIRST) ? paid : paid.filter(({ isDoubtful }) => !isDoubtful);
  const isWorked = ({ at, out }) => shifts.some((taps) => within(taps, at) && within(taps, out));
  expect(sure.filter((stretch) => !isWorked(stretch))).toEqual([]);
  const dropped = [...spoiled.values()].filter(({ again }) => again === null);
  expect(lone.length + 2 * (paid.length - sure.length)).toBeGreaterThanOrEqual(dropped.length);
}

describe('a dropped or doubled tap moves no other shift', () => {
  const seed = Number(process.env.TEST_FUZZ_SEED ?? 7);
  const numRuns = 40 * Number(process.env.TEST_FUZZ_TIMES ?? 1);
  const holds = (roster, calendar) =>
    fc.assert(
      fc.property(lateness, mishaps, (late, wrong) =>
        expectOnlySpoiledShiftsMove(roster, calendar, late, wrong),
      ),
      { seed, numRuns },
    );

  it.for(Object.entries({ ...PLAIN, ...EVEN }))('in %s, by the schedule', ([, roster]) =>
    holds(roster, calendarFor(roster)),
  );
  it.for(Object.entries(PLAIN))('in %s, with no schedule', ([, roster]) =>
    holds(roster, calendarFor()),
  );
  it('in shifts of 24 hours, where the site allows them', () => {
    const roster = [[8, 32], null];
    holds(roster, calendarFor(roster, fireStation));
  });
});

describe('taps with nothing missing', () => {
  const expectPaired = (roster, calendar) => {
    const { paid, lone } = pair(shiftsOf(roster).flat(), calendar);
    expect(paid.flatMap(({ at, out }) => [at, out])).toEqual(shiftsOf(roster).flat());
    expect(lone).toEqual([]);
  };
  const rosters = Object.entries({ ...PLAIN, ...EVEN });
  it.for(rosters)('pair in %s with no schedule', ([, roster]) =>
    expectPaired(roster, calendarFor()),
  );
  it.for(rosters)('pair in %s against a schedule of office days', ([, roster]) =>
    expectPaired(roster, calendarFor(OFFICE)),
  );
  it('pair a break of three minutes, a call-out at night and a day of 15 hours', () =>
    expectPaired(
      [[8, 10, 10.05, 17], [8, 17, 23, 28], null, [8, 23], [8, 17], null, null],
      calendarFor(OFFICE),
    ));
});

it('does not pay the night between a missed check-in and a missed check-out', () => {
  const taps = shiftsOf(OFFICE).slice(0, 5).flat().toSpliced(5, 1).toSpliced(2, 1);
  for (const calendar of [calendarFor(OFFICE), calendarFor()]) {
    const { paid, lone } = pair(taps, calendar);
    expect(paid.map(({ at, out }) => (out - at) / HOUR)).toEqual([9, 9, 9]);
    expect(lone.map(({ looksLikeEnd }) => looksLikeEnd)).toEqual([true, false]);
  }
});

it('says so where only a schedule could tell days from nights', () => {
  const taps = [0, 1, 2, 3, 4].map((half) => instant(0, 6) + (half * DAY) / 2);
  const doubts = (calendar) => pair(taps, calendar).paid.map(({ isDoubtful }) => isDoubtful);
  expect(doubts(calendarFor())).toEqual([true, true]);
  expect(doubts(calendarFor([[18, 30]]))).toEqual([false, false]);
});
