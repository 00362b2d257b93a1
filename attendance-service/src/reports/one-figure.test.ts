// Every view of the same punches, side by side.
import { parse } from 'csv-parse/sync';
import { readSheet } from 'read-excel-file/node';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { closeMonth, grant, idOf, itemsOf } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';

const MARCH = 'filter[month]=2026-03';
const RULES = {
  timeZone: 'UTC',
  night: '23:00-06:00',
  roundingMinutes: 15,
  breaks: [
    { afterMinutes: 360, minutes: 30 },
    { afterMinutes: 540, minutes: 45 },
  ],
  automaticBreaks: true,
  restMinutes: 660,
  dailyOvertime: 480,
  weeklyOvertimeMinutes: 1500,
};
const at = (time) => `2026-03-${time}:00Z`;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

let service, hr;
beforeAll(async () => {
  service = await startTestService();
  hr = await service.addPerson({ roles: ['hr'] });
});
afterAll(() => service.close());

const dayOf = async (person, date) => (await person.get(`/timesheets/me/days/${date}`)).attributes;
async function xlsxRows(path) {
  const [header, ...rows] = await readSheet((await hr.get(path)).bytes);
  return rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
}

/** Holds each view of March to the worked minutes by day of the month, and to one name. */
async function expectEverywhere(person, expected, { name, employeeNumber, department }) {
  const named = { name, employeeNumber, department };
  const total = sum(Object.values(expected));
  const byDay = (rows) =>
    Object.fromEntries(
      rows
        .filter((row) => Number(row.workedMinutes) !== 0)
        .map((row) => [new Date(row.date).getUTCDate(), Number(row.workedMinutes)]),
    );
  const ofSite = `${MARCH}&filter[site]=${person.site}`;

  const sheet = (await person.get(`/timesheets/me?${MARCH}`)).attributes;
  expect(sheet).toMatchObject({ ...named, totals: { workedMinutes: total } });
  expect(byDay(sheet.days)).toEqual(expected);
  for (const day of sheet.days.filter((each) => each.workedMinutes > 0)) {
    expect(await dayOf(person, day.date)).toMatchObject({ ...named, locked: sheet.locked, day });
  }

  const { totals, locked } = sheet;
  for (const query of [ofSite, `${MARCH}&filter[department]=${department}`]) {
    expect(itemsOf(await hr.get(`/timesheets?${query}`))).toMatchObject([
      { ...named, totals, locked },
    ]);
    expect(byDay((await hr.get(`/timesheets/summary?${query}`)).attributes.days)).toEqual(expected);
  }
  const month = await hr.get(`/sites/${person.site}/months/2026-03`);
  expect(month.attributes.totals).toEqual(totals);

  for (const path of [`/timesheets/export?${ofSite}`, `/timesheets/${person.id}/export?${MARCH}`]) {
    for (const rows of [
      (await hr.get(path)).body,
      parse((await hr.get(`${path}&format=csv`)).text, { columns: true }),
      await xlsxRows(`${path}&format=xlsx`),
    ]) {
      expect(byDay(rows)).toEqual(expected);
      expect(rows).toMatchObject(Array(31).fill(named));
    }
    expect((await hr.get(`${path}&per=month`)).body).toMatchObject([{ workedMinutes: total }]);
  }

  const intervals = itemsOf(await person.get('/attendances/me'));
  expect(itemsOf(await hr.get(`/attendances?filter[person]=${person.id}`))).toEqual(intervals);
  expect(intervals).toMatchObject(intervals.map(() => ({ personName: name, employeeNumber })));
  const parts = intervals.flatMap(({ counted }) => counted.days);
  expect(byDay(parts)).toEqual(expected);
  for (const { date, workedMinutes, changedMinutes } of parts) {
    const ofDay = parts.filter((part) => part.date === date);
    expect(sum(ofDay.map((part) => part.minutes))).toBe(workedMinutes + changedMinutes);
    const { steps } = await dayOf(person, date);
    const moved = (shares) => sum(shares.map((share) => share.minutes));
    expect(
      steps.punchedMinutes +
        steps.roundingMinutes -
        steps.recordedBreakMinutes -
        steps.deductedBreakMinutes -
        moved(steps.movedOut) +
        moved(steps.movedIn),
    ).toBe(workedMinutes + changedMinutes);
  }
}

describe.each([
  ['start-day', { 2: 585, 3: 480, 4: 900, 6: 360 }],
  ['split-at-midnight', { 2: 585, 3: 480, 4: 570, 5: 330, 6: 240, 7: 120 }],
])('a month counted by %s', (site, expected) => {
  let person, longDay, today;
  beforeAll(async () => {
    await service.addSite(site, { ...RULES, shiftCounts: site });
    person = await service.addPerson({ site, department: `Depot ${site}` });
    longDay = await person.work(at('02T09:00'), at('02T19:30'));
    today = (await person.get('/attendances/status')).attributes.workedMinutesToday;
    await person.work(at('03T08:07'), at('03T12:00'));
    await person.work(at('03T12:15'));
    service.clock.set(at('03T14:00'));
    await person.post('/attendances/break');
    service.clock.set(at('03T14:15'));
    await person.patch('/attendances/break');
    service.clock.set(at('03T16:34'));
    await person.patch('/attendances/out');
    await person.work(at('04T06:00'), at('04T14:00'));
    await person.work(at('04T22:00'), at('05T06:00'));
    await person.work(at('06T20:00'), at('07T00:00'));
    await person.work(at('07T00:30'), at('07T02:30'));
    service.clock.set('2026-04-02T10:00:00Z');
  });

  test('shows one figure in every view', async () => {
    await expectEverywhere(person, expected, person);
    expect(today).toBe(585);
    expect((await person.get(`/attendances/${longDay}`)).attributes).toMatchObject({
      minutes: 630,
      counted: { minutes: 585, deductedBreakMinutes: 45 },
    });
  });

  test('explains each day', async () => {
    expect((await dayOf(person, '2026-03-02')).steps).toMatchObject({
      punchedMinutes: 630,
      deductedBreakMinutes: 45,
      dailyOvertime: { afterMinutes: 480, minutes: 105 },
      intervals: [
        {
          deductedBreaks: [
            { start: '2026-03-02T15:00:00.000Z', end: '2026-03-02T15:30:00.000Z' },
            { start: '2026-03-02T18:30:00.000Z', end: '2026-03-02T18:45:00.000Z' },
          ],
        },
      ],
    });
    expect((await dayOf(person, '2026-03-03')).steps).toMatchObject({
      punchedMinutes: 492,
      roundingMinutes: 3,
      recordedBreakMinutes: 15,
      deductedBreakMinutes: 0,
    });
    expect((await dayOf(person, '2026-03-04')).steps).toMatchObject({
      intervals: [{ shift: 1 }, { shift: 2 }],
      movedOut: site === 'start-day' ? [] : [{ date: '2026-03-05', minutes: 330 }],
    });
    expect((await dayOf(person, '2026-03-06')).steps.weeklyOvertime).toEqual({
      afterMinutes: 1500,
      minutes: site === 'start-day' ? 300 : 180,
    });
  });

  test('reads as locked in every view, after a correction and a change of name', async () => {
    await closeMonth(hr, site, '2026-03');
    await grant(hr, person, 'corrections', { intervalId: longDay, outAt: '2026-03-02T20:30' });
    const renamed = { name: `Renamed ${site}`, employeeNumber: `N-${site}`, department: 'Sales' };
    await person.change(renamed);
    await expectEverywhere(person, expected, person);

    expect(await dayOf(person, '2026-03-02')).toMatchObject({
      steps: { result: { workedMinutes: 645 } },
      adjustments: [{ date: '2026-04-01', workedMinutes: 60, overtimeMinutes: 60 }],
    });
    for (const search of [person.employeeNumber, renamed.name]) {
      const found = await hr.get(`/timesheets?${MARCH}&filter[search]=${search}`);
      expect(itemsOf(found)).toMatchObject([{ name: person.name }]);
    }
    const across = 'filter[from]=2026-03-31&filter[to]=2026-04-01';
    const rows = (await person.get(`/timesheets/me/export?${across}`)).body;
    expect(rows.map((row) => row.name)).toEqual([person.name, renamed.name, renamed.name]);
    expect((await person.get(`/timesheets/me?${across}`)).attributes).toMatchObject(renamed);
  });

  test('keeps a removed interval and its adjustments on the locked day', async () => {
    service.clock.set('2026-05-02T10:00:00Z');
    await closeMonth(hr, site, '2026-04');
    await grant(hr, person, 'corrections', { intervalId: longDay, remove: true });
    expect((await person.get(`/attendances/${longDay}`)).attributes.counted).toMatchObject({
      minutes: 0,
      days: [{ date: '2026-03-02', locked: true, workedMinutes: 585, changedMinutes: -585 }],
    });
    expect((await dayOf(person, '2026-03-02')).adjustments).toMatchObject([
      { date: '2026-04-01', workedMinutes: 60 },
      { date: '2026-05-01', workedMinutes: -645 },
    ]);
  });
});

test('a locked month is paged in the order of its locked names', async () => {
  await service.addSite('paged', { timeZone: 'UTC' });
  const add = (name) => service.addPerson({ name, site: 'paged' });
  const [ann, , cy] = [await add('Ann'), await add('Bob'), await add('Cy')];
  service.clock.set('2026-04-02T10:00:00Z');
  await closeMonth(hr, 'paged', '2026-03');
  await ann.change({ name: 'Zoe' });
  await cy.change({ name: 'Abe' });
  const names = [];
  for (let next = `/timesheets?${MARCH}&filter[site]=paged&page[size]=1`; next;) {
    const page = await hr.get(next);
    names.push(...itemsOf(page).map((row) => row.name));
    next = page.body.links.next?.replace(/^.*\/api\/v1/, '');
  }
  expect(names).toEqual(['Ann', 'Bob', 'Cy']);
});

test('hours in a workbook add up exactly, and text formats keep two decimals', async () => {
  const person = await service.addPerson();
  for (const day of ['09', '10', '11']) await person.work(at(`${day}T08:00`), at(`${day}T15:20`));
  const path = `/timesheets/${person.id}/export?filter[from]=2026-03-09&filter[to]=2026-03-11`;
  const rows = await xlsxRows(`${path}&format=xlsx`);
  expect(sum(rows.map((row) => row.workedHours))).toBeCloseTo(22, 10);
  expect((await hr.get(path)).body[0].workedHours).toBe(7.33);
  expect((await hr.get(`${path}&format=csv`)).text).toContain(',7.33,0.00,0.00,');
});

test('a day without records is empty, and one that does not exist is refused', async () => {
  expect(await dayOf(hr, '2026-03-01')).toMatchObject({
    day: { workedMinutes: 0 },
    steps: { intervals: [] },
  });
  expect((await hr.get('/timesheets/me/days/2026-02-30')).status).toBeOneOf([400, 404]);
});

test('the board shows half a day of leave only in its half', async () => {
  await service.addSite('halves', { timeZone: 'UTC' });
  const add = (name) => service.addPerson({ name, site: 'halves' });
  const [morning, afternoon, unscheduled] = [await add('A'), await add('B'), await add('C')];
  const pattern = { kind: 'rotating', days: [{ start: '08:00', end: '16:30', breakMinutes: 30 }] };
  const scheduleId = idOf(await hr.post('/schedules', { json: { name: 'Office', pattern } }));
  await hr.post('/schedule-assignments', {
    json: { personIds: [morning.id, afternoon.id], scheduleId, validFrom: '2026-03-01' },
  });
  const leave = { type: 'vacation', from: '2026-03-16', to: '2026-03-16' };
  await grant(hr, morning, 'leave', { ...leave, endsAtNoon: true });
  await grant(hr, afternoon, 'leave', { ...leave, startsAtNoon: true });
  await grant(hr, unscheduled, 'leave', { ...leave, startsAtNoon: true });
  async function statesAt(time) {
    service.clock.set(at(`16T${time}`));
    return itemsOf(await hr.get('/board?filter[site]=halves')).map(({ state }) => state);
  }
  expect(await statesAt('07:00')).toEqual(['leave', 'expected', 'off']);
  expect(await statesAt('08:30')).toEqual(['leave', 'late', 'off']);
  await afternoon.work(at('16T08:30'), at('16T11:50'));
  expect(await statesAt('11:55')).toEqual(['leave', 'out', 'off']);
  expect(await statesAt('12:32')).toEqual(['expected', 'leave', 'leave']);
  expect(await statesAt('13:00')).toEqual(['late', 'leave', 'leave']);
  expect(await statesAt('15:00')).toEqual(['absent', 'leave', 'leave']);
});
