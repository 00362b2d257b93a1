import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { closeMonth, idOf, itemsOf } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';

const TODAY = '2026-03-02';
const timeZone = 'Europe/Berlin';
const day = { start: '08:00', end: '16:00', breakMinutes: 0 };
const night = { start: '22:00', end: '06:00', breakMinutes: 0 };
const weekly = { kind: 'weekly', days: [day, day, day, day, day, null, null] };
const rotating = { kind: 'rotating', days: [day, night, null] };

let service, hr, office, nights, rota;
const addSchedule = async (name, pattern) =>
  idOf(await hr.post('/schedules', { json: { name, pattern } }));

beforeAll(async () => {
  service = await startTestService(`${TODAY}T08:00:00Z`);
  hr = await service.addPerson({ roles: ['hr'] });
  office = await addSchedule('Office', weekly);
  nights = await addSchedule('Nights', weekly);
  rota = await addSchedule('Rota', rotating);
});
afterAll(() => service.close());

const send = (path) => (people, scheduleId, validFrom, more) =>
  hr.post(path, {
    json: { personIds: [people].flat().map(({ id }) => id), scheduleId, validFrom, ...more },
  });
const assign = send('/schedule-assignments');
const preview = send('/schedule-assignments/preview');
const listOf = async ({ id }) => itemsOf(await hr.get(`/timesheets/${id}/assignments`));
const linesOf = async (person) =>
  (await listOf(person)).map(({ validFrom, schedule }) => `${validFrom} ${schedule}`);
const datesOf = ({ attributes }) => attributes.versions.map(({ validFrom }) => validFrom);

describe('assignments', () => {
  test('a planned one is shown beforehand, and stays unless it is named', async () => {
    const [person, other] = [await service.addPerson(), await service.addPerson()];
    await assign(person, rota, '2026-01-01');
    await assign(person, nights, '2026-05-04');
    const who = { people: 1, names: [person.name] };
    expect((await preview([person, other], office, TODAY)).attributes).toEqual({
      validFrom: TODAY,
      changed: 2,
      replaces: [{ schedule: 'Rota', sameDate: false, ...who }],
      later: [{ validFrom: '2026-05-04', schedules: ['Nights'], ...who }],
      cycles: [],
    });
    expect(await listOf(other)).toEqual([]);

    await assign([person, other], office, TODAY);
    expect(await listOf(person)).toMatchObject([
      { validFrom: '2026-05-04', schedule: 'Nights', state: 'planned', cycleStart: null },
      { validFrom: TODAY, schedule: 'Office', state: 'in-force' },
      { validFrom: '2026-01-01', schedule: 'Rota', state: 'past', cycleStart: '2026-01-01' },
    ]);
    expect((await assign(person, office, TODAY)).attributes.changed).toBe(0);
    for (const date of ['2026-01-01', '2026-05-05']) {
      expect((await assign(person, office, TODAY, { withdraw: [date] })).code).toBe(
        'no_such_change',
      );
    }
    const withdrawn = await assign([person, other], office, TODAY, { withdraw: ['2026-05-04'] });
    expect(withdrawn.attributes.changed).toBe(1);
    expect(await linesOf(person)).toEqual([`${TODAY} Office`, '2026-01-01 Rota']);
  });

  test('one is withdrawn once, with an audit row, and never from a locked month', async () => {
    await service.addSite('shut', { timeZone });
    const person = await service.addPerson({ site: 'shut' });
    await assign(person, office, '2026-01-05');
    await assign(person, nights, '2026-05-04');
    await closeMonth(hr, 'shut', '2026-01');
    expect((await listOf(person)).map(({ locked }) => locked)).toEqual([false, true]);
    const withdraw = (date) => hr.delete(`/timesheets/${person.id}/assignments/${date}`);
    expect((await withdraw('2026-01-05')).code).toBe('period_locked');
    expect((await preview(person, nights, '2026-01-20')).code).toBe('period_locked');
    expect((await withdraw('2026-05-04')).status).toBe(204);
    expect((await withdraw('2026-05-04')).status).toBe(404);
    expect(itemsOf(await hr.get(`/audit?filter[person]=${person.id}`))[0]).toMatchObject({
      what: 'Took back an assignment',
      detail: { schedule: 'Nights', validFrom: '2026-05-04' },
    });
  });

  test('day 1 follows the date, or the running cycle, as the preview and the sheet show', async () => {
    const [old, fresh] = [await service.addPerson(), await service.addPerson()];
    await assign(old, rota, '2026-04-01');
    await assign(old, nights, '2026-04-05');
    await assign(old, nights, '2026-06-01');
    const { cycles, replaces } = (await preview([old, fresh], rota, '2026-04-05')).attributes;
    expect(replaces).toMatchObject([{ schedule: 'Nights', sameDate: true }]);
    expect(cycles.map(({ names, days }) => [names, days.length, days[0]])).toEqual([
      [[fresh.name], 7, { date: '2026-04-05', dayOfCycle: 1, hours: day }],
      [[old.name], 7, { date: '2026-04-05', dayOfCycle: 2, hours: night }],
    ]);
    await assign([old, fresh], rota, '2026-04-05');
    const startOn5th = async ({ id }) => {
      const { days } = (await hr.get(`/timesheets/${id}?filter[month]=2026-04`)).attributes;
      return new Date(days[4].shift.start).getUTCHours();
    };
    expect([await startOn5th(fresh), await startOn5th(old)]).toEqual([8, 22]);

    expect((await assign([old, fresh], rota, '2026-04-04')).attributes.changed).toBe(1);
    expect(await startOn5th(old)).toBe(22);
    await assign(old, rota, '2026-04-05', { cycleStart: '2026-04-08' });
    expect(await startOn5th(old)).toBe(8);
  });
});

test('planned hours are shown beforehand, and stay unless they are named', async () => {
  const id = await addSchedule('Changing', weekly);
  const person = await service.addPerson();
  await assign(person, id, '2026-03-01');
  const path = `/schedules/${id}`;
  const planned = { pattern: { ...weekly, worksHolidays: true }, validFrom: '2026-06-01' };
  await hr.patch(path, { json: planned });
  const json = { pattern: rotating };
  const { cycles, ...effect } = (await hr.post(`${path}/versions/preview`, { json })).attributes;
  expect(effect).toEqual({
    validFrom: TODAY,
    replaces: { validFrom: '1970-01-01', differs: ['kind', 'days'] },
    later: [{ validFrom: '2026-06-01', differs: ['kind', 'days', 'worksHolidays'] }],
  });
  expect(cycles[0].days[0]).toMatchObject({ date: TODAY, dayOfCycle: 2 });
  expect(datesOf(await hr.patch(path, { json }))).toEqual(['1970-01-01', TODAY, '2026-06-01']);
  const withdrawing = { json: { ...json, withdraw: ['2026-06-01'] } };
  expect(datesOf(await hr.patch(path, withdrawing))).toEqual(['1970-01-01', TODAY]);
});

test('rules from the very beginning say what overrides them, and can take its place', async () => {
  await hr.post('/sites', { json: { key: 'new', timeZone } });
  await hr.patch('/sites/new', { json: { rules: { timeZone, graceMinutes: 10 } } });
  const json = { rules: { timeZone, graceMinutes: 15 }, validFrom: '1970-01-01' };
  expect((await hr.post('/sites/new/rules/preview', { json })).attributes.later).toEqual([
    { validFrom: TODAY, differs: ['graceMinutes'] },
  ]);
  expect((await hr.patch('/sites/new', { json })).attributes.rules.graceMinutes).toBe(10);
  const saved = await hr.patch('/sites/new', { json: { ...json, withdraw: [TODAY] } });
  expect(saved.attributes.versions).toMatchObject([{ rules: { graceMinutes: 15 } }]);
});

describe('an apply file', () => {
  const apply = async (json) =>
    (await service.operator.post('/operator/apply', { json: { explain: true, ...json } }))
      .attributes;
  const notesOf = async (json) => (await apply(json)).notes.map(({ detail }) => detail);
  const entry = (name, validFrom, ...people) => ({
    name,
    validFrom,
    pattern: name === 'Rota' ? rotating : weekly,
    people: people.map((person) => person.employeeNumber),
  });

  test('names what it replaces, and leaves later rules and hours unless told otherwise', async () => {
    const file = (validFrom, graceMinutes, pattern) => ({
      sites: [{ key: 'filed', timeZone, validFrom, graceMinutes }],
      schedules: [{ name: 'Filed', validFrom, pattern }],
    });
    expect(await notesOf(file(TODAY, 5, weekly))).toEqual([]);
    await apply(file('2026-06-01', 10, { ...weekly, worksHolidays: true }));
    const earlier = file(TODAY, 15, { ...weekly, days: Array(7).fill(day) });
    const notes = await notesOf({ ...earlier, dryRun: true });
    expect(notes).toEqual([
      `From ${TODAY}, these rules replace the first rules, in graceMinutes.`,
      expect.stringContaining('The rules from 2026-06-01 stay, and then override these'),
      `From ${TODAY}, these hours replace the first hours, in days.`,
      expect.stringContaining('The hours from 2026-06-01 stay, and then override these'),
    ]);
    expect(await notesOf(earlier)).toEqual(notes);
    expect(await notesOf(earlier)).toEqual([notes[1], notes[3]]);
    expect(await apply({ ...earlier, replaceLater: true })).toMatchObject({ updated: 2 });
    expect(await apply(earlier)).toEqual({ created: 0, updated: 0, unchanged: 2, notes: [] });
  });

  test("leaves another file's plan, also once it has begun, and moves its own", async () => {
    const person = await service.addPerson();
    await apply({ schedules: [entry('Nights', '2026-05-04', person)] });
    const schedules = [entry('Office', TODAY, person)];
    const stays = `${person.name}: the change to "Nights" on 2026-05-04 stays`;
    expect(await notesOf({ schedules })).toEqual([expect.stringContaining(stays)]);
    service.clock.set('2026-05-10T08:00:00Z');
    await apply({ schedules });
    service.clock.set(`${TODAY}T08:00:00Z`);
    expect(await linesOf(person)).toEqual(['2026-05-04 Nights', `${TODAY} Office`]);
    await apply({ schedules, replaceLater: true });

    await apply({ schedules: [...schedules, entry('Nights', '2026-06-01', person)] });
    expect(
      await notesOf({ schedules: [...schedules, entry('Nights', '2026-06-08', person)] }),
    ).toEqual([
      `${person.name}: the change to "Nights" on 2026-06-01 is withdrawn.`,
      `${person.name}: from 2026-06-08, this replaces "Office".`,
    ]);
    expect(await linesOf(person)).toEqual(['2026-06-08 Nights', `${TODAY} Office`]);
  });

  test("without a date puts a joiner into the crew's running cycle", async () => {
    const [old, joiner] = [await service.addPerson(), await service.addPerson()];
    await assign(old, rota, '2026-03-01');
    const schedules = [entry('Rota', undefined, old, joiner)];
    expect(await notesOf({ schedules, dryRun: true })).toEqual([
      expect.stringContaining(
        `${joiner.name}: ${TODAY} is day 2. From then: 22:00-06:00, off, 08:00`,
      ),
    ]);
    await apply({ schedules });
    expect(await listOf(joiner)).toMatchObject([{ validFrom: TODAY, cycleStart: '2026-03-01' }]);
  });
});
