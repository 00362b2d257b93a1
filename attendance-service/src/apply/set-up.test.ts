import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTestService } from '../../test/setup.ts';

let service, hr;
beforeAll(async () => {
  service = await startTestService('2026-03-02T08:00:00Z');
  hr = await service.addPerson({ roles: ['hr'] });
});
afterAll(() => service.close());

const apply = (json) => service.operator.post('/operator/apply', { json });
const counts = (created, updated, unchanged) => ({ created, updated, unchanged });
const timeZone = 'Europe/Berlin';
const day = { start: '08:00', end: '16:00' };
const weekly = { kind: 'weekly', days: [day, day, day, day, day, null, null] };

test('applying is idempotent, and a dry run changes nothing', async () => {
  const sites = [
    { key: 'berlin', name: 'Berlin', timeZone, night: '23:00-06:00', holidays: ['2026-05-01'] },
  ];
  expect((await apply({ sites, dryRun: true })).attributes).toEqual(counts(1, 0, 0));
  expect((await hr.get('/sites/berlin')).status).toBe(404);
  expect((await apply({ sites })).attributes).toEqual(counts(1, 0, 0));
  expect((await apply({ sites })).attributes).toEqual(counts(0, 0, 1));
  const actions = await service.context.db.prisma.auditEntry.findMany({
    where: { targetId: 'berlin' },
  });
  expect(actions).toMatchObject([{ action: 'site.created', actorType: 'operator' }]);
});

test('a changed definition applies from today, and keeps the holidays that have passed', async () => {
  const site = { key: 'dated', timeZone, holidays: ['2026-01-01', '2026-12-25'] };
  await hr.post('/sites', { json: site });
  const changed = { ...site, roundingMinutes: 15, holidays: ['2026-12-26'] };
  expect((await apply({ sites: [changed] })).attributes).toEqual(counts(0, 1, 0));
  expect((await hr.get('/sites/dated')).attributes).toMatchObject({
    versions: [
      { validFrom: '1970-01-01', rules: { roundingMinutes: 0 } },
      { validFrom: '2026-03-02', rules: { roundingMinutes: 15 } },
    ],
    holidays: [{ date: '2026-01-01' }, { date: '2026-12-26' }],
  });
  expect((await hr.delete('/sites/dated/rules/1970-01-01')).status).toBe(404);
  expect((await hr.delete('/sites/dated/rules/2026-03-02')).attributes.rules.roundingMinutes).toBe(
    0,
  );
});

test('a fault is pointed at, and nothing of its request is kept', async () => {
  const good = { key: 'good', timeZone };
  const pointerOf = async (json) => (await apply(json)).body.errors[0].source.pointer;
  expect(await pointerOf({ sites: [good, { key: 'bad', timeZone: 'Mars' }] })).toBe(
    '/sites/1/timeZone',
  );
  expect(await pointerOf({ sites: [good, { ...good, key: 'GOOD' }] })).toBe('/sites/1/key');
  const schedules = [{ name: 'Nobody', pattern: weekly, people: ['404'] }];
  expect(await pointerOf({ sites: [good], schedules })).toBe('/schedules/0/people/0');
  expect((await hr.get('/sites/good')).status).toBe(404);
});

test('holidays from a calendar are previewed before they are saved', async () => {
  await hr.post('/sites', { json: { key: 'ics', timeZone, holidays: ['2026-05-01'] } });
  const body = readFileSync(new URL('../../test/fixtures/holidays.ics', import.meta.url));
  const { holidays } = (await hr.post('/sites/ics/holidays/preview', { body })).attributes;
  expect(holidays.map(({ state }) => state)).toEqual(['known', 'new', 'new', 'new']);
  expect((await hr.get('/sites/ics')).attributes.holidays).toHaveLength(1);
  const json = {
    add: holidays.slice(1).map(({ date, name }) => ({ date, name })),
    remove: ['2026-05-01'],
  };
  const saved = (await hr.patch('/sites/ics/holidays', { json })).attributes.holidays;
  expect(saved).toEqual(json.add);
});

test('a key is taken once, and only an unused site can go', async () => {
  const json = { key: 'spare', timeZone };
  expect((await hr.post('/sites', { json })).status).toBe(201);
  expect((await hr.post('/sites', { json: { ...json, key: 'Spare' } })).code).toBe('key_taken');
  expect((await hr.delete('/sites/spare')).status).toBe(204);
  await hr.post('/sites', { json });
  await service.addPerson({ site: 'Spare' });
  expect((await hr.delete('/sites/spare')).code).toBe('site_in_use');
});

test('a site that is removed and added again has its new rules', async () => {
  await hr.post('/sites', { json: { key: 'again', timeZone } });
  await hr.delete('/sites/again');
  const added = await hr.post('/sites', { json: { key: 'again', timeZone: 'Asia/Tokyo' } });
  expect(added.attributes.timeZone).toBe('Asia/Tokyo');
});

test('a site with a screen stays', async () => {
  await hr.post('/sites', { json: { key: 'lobby', timeZone } });
  await hr.post('/screens', { json: { site: 'lobby', name: 'Door' } });
  expect((await hr.delete('/sites/lobby')).code).toBe('site_in_use');
});

test('the operator is told of keys that people have and no site does', async () => {
  await hr.post('/sites', { json: { key: 'oslo', timeZone } });
  for (const site of ['Oslo', 'oslo', 'osol']) await service.addPerson({ site });
  const { data } = (await service.operator.get('/operator/site-keys')).body;
  expect(data.map((each) => each.attributes).filter(({ key }) => /^os/i.test(key))).toEqual([
    { key: 'oslo', name: 'oslo', isSetUp: true, people: 2 },
    { key: 'osol', name: null, isSetUp: false, people: 1 },
  ]);
});

test('schedules are applied to people by their employee numbers', async () => {
  const person = await service.addPerson();
  const schedules = [{ name: 'Office', pattern: weekly, people: [person.employeeNumber] }];
  expect((await apply({ schedules })).attributes).toEqual(counts(1, 0, 0));
  expect((await apply({ schedules })).attributes).toEqual(counts(0, 0, 1));
  const [office] = (await hr.get('/schedules')).body.data;
  expect((await hr.delete(`/schedules/${office.id}`)).code).toBe('schedule_in_use');
  expect((await hr.post('/schedules', { json: { name: 'Office', pattern: weekly } })).code).toBe(
    'name_taken',
  );
});

test('a person can go from one schedule to another, and is never in two at once', async () => {
  const people = [(await service.addPerson()).employeeNumber];
  const schedules = [
    { name: 'Then', validFrom: '2026-02-01', pattern: weekly, people },
    { name: 'First', validFrom: '2026-01-01', pattern: weekly, people },
  ];
  expect((await apply({ schedules })).attributes).toEqual(counts(2, 0, 0));
  expect((await apply({ schedules })).attributes).toEqual(counts(0, 0, 2));
  const assigned = await service.context.db.query(
    `SELECT name FROM schedule_assignments JOIN schedules ON id = schedule_id
     WHERE name IN ('First', 'Then') ORDER BY valid_from`,
  );
  expect(assigned).toEqual([{ name: 'First' }, { name: 'Then' }]);

  const undated = schedules.map(({ validFrom: _, ...schedule }) => schedule);
  expect((await apply({ schedules: undated })).body.errors).toMatchObject([
    { detail: expect.stringContaining('"Then" too'), source: { pointer: '/schedules/1/people/0' } },
  ]);
});

const assignmentsOf = async ({ id }) =>
  (
    await service.context.db.query(
      `SELECT valid_from || ' ' || name AS line FROM schedule_assignments
       JOIN schedules ON id = schedule_id WHERE person_id = $1::uuid ORDER BY valid_from`,
      [id],
    )
  ).map(({ line }) => line);
const dated = (name, validFrom, ...people) => ({
  name,
  validFrom,
  pattern: weekly,
  people: people.map((person) => person.employeeNumber),
});

test('a new hire joins a dated schedule today, also past a locked month', async () => {
  await service.addSite('shut', { timeZone });
  const founder = await service.addPerson({ site: 'shut' });
  await apply({ schedules: [dated('Old', '2026-01-01', founder)] });
  expect(await assignmentsOf(founder)).toEqual(['2026-01-01 Old']);

  const hire = await service.addPerson();
  await service.tamper(
    `UPDATE sites SET locked_from = '2026-01-01', locked_to = '2026-01-31', revision = revision + 1
     WHERE key = 'shut'`,
  );
  const [second, third] = [
    await service.addPerson({ site: 'shut' }),
    await service.addPerson({ site: 'shut' }),
  ];
  const schedules = [
    dated('Old', '2026-01-01', founder, hire, second),
    dated('Fresh', '2026-01-15', second, third),
  ];
  expect((await apply({ schedules })).attributes).toEqual(counts(1, 1, 0));
  expect((await apply({ schedules })).attributes).toEqual(counts(0, 0, 2));
  expect(await Promise.all([hire, second, third].map(assignmentsOf))).toEqual([
    ['2026-03-02 Old'],
    ['2026-03-02 Fresh'],
    ['2026-03-02 Fresh'],
  ]);
});

test("a file takes back its own later assignments, and leaves HR's", async () => {
  const person = await service.addPerson();
  const schedules = [dated('Days', '2026-01-01', person), dated('Lates', '2026-02-01', person)];
  await apply({ schedules });
  const added = await hr.post('/schedules', { json: { name: 'By hand', pattern: weekly } });
  const json = { personIds: [person.id], scheduleId: added.body.data.id, validFrom: '2026-04-01' };
  await hr.post('/schedule-assignments', { json });

  expect((await apply({ schedules })).attributes).toEqual(counts(0, 0, 2));
  expect((await apply({ schedules: [schedules[0]] })).attributes).toEqual(counts(0, 1, 0));
  expect(await assignmentsOf(person)).toEqual(['2026-01-01 Days', '2026-04-01 By hand']);
});

test('a change of hours can be withdrawn, and the first hours cannot', async () => {
  const added = await hr.post('/schedules', { json: { name: 'Planned', pattern: weekly } });
  const path = `/schedules/${added.body.data.id}`;
  const json = { pattern: { ...weekly, worksHolidays: true }, validFrom: '2026-06-01' };
  expect((await hr.patch(path, { json })).attributes.versions).toHaveLength(2);
  expect((await hr.delete(`${path}/versions/1970-01-01`)).status).toBe(404);
  expect((await hr.delete(`${path}/versions/2026-06-01`)).attributes).toEqual(added.attributes);
});

test("an assignment is in each person's part of the audit log", async () => {
  const personIds = [(await service.addPerson()).id, (await service.addPerson()).id];
  const added = await hr.post('/schedules', { json: { name: 'Audited', pattern: weekly } });
  const json = { personIds, scheduleId: added.body.data.id, validFrom: '2026-03-09' };
  expect((await hr.post('/schedule-assignments', { json })).attributes).toEqual({ changed: 2 });
  for (const targetId of personIds) {
    expect((await hr.get(`/audit?filter[person]=${targetId}`)).body.data).toHaveLength(1);
    expect(
      await service.context.db.prisma.auditEntry.findMany({ where: { targetId } }),
    ).toMatchObject([
      { action: 'schedule.assigned', detail: { schedule: 'Audited', validFrom: '2026-03-09' } },
    ]);
  }
});

test('only a dry run takes people who are still to be created', async () => {
  const schedules = [{ name: 'Starters', pattern: weekly, people: ['new'] }];
  await apply({ schedules: [{ ...schedules[0], people: [] }] });
  const json = { schedules, expected: ['new'] };
  expect((await apply({ ...json, dryRun: true })).attributes).toEqual(counts(0, 1, 0));
  expect((await apply(json)).status).toBe(400);
});

test('a schedule is the same however its name and times are typed', async () => {
  const typed = (name, start, end) => ({
    schedules: [{ name, pattern: { kind: 'rotating', days: [{ start, end }] } }],
  });
  expect((await apply(typed('Früh A', '06:00', '00:00'))).attributes).toEqual(counts(1, 0, 0));
  const again = await apply(typed('Fru\u0308h\u00A0A', '6:00', '24:00'));
  expect(again.attributes).toEqual(counts(0, 0, 1));
  const { errors } = (await apply(typed('Früh A', 'six', '14:00'))).body;
  expect(errors.map(({ detail }) => detail)).toEqual(['Write the time as 08:30']);
});

test('a name and an audit row in their older forms are still understood', async () => {
  const { db } = service.context;
  const json = { name: 'Spät B', pattern: weekly };
  const { id } = (await hr.post('/schedules', { json })).body.data;
  await db.transaction((tx) =>
    tx.prisma.schedule.update({ where: { id }, data: { name: 'Spa\u0308t  B' } }),
  );
  expect((await apply({ schedules: [json] })).attributes).toEqual(counts(0, 0, 1));
  expect((await hr.post('/schedules', { json })).code).toBe('name_taken');
  expect((await hr.patch(`/schedules/${id}`, { json })).attributes.name).toBe('Spät B');

  const detail = { personIds: [hr.id], validFrom: '2026-03-09' };
  await service.context.auditLog.record(db, { type: 'operator' }, 'schedule.assigned', id, detail);
  expect((await hr.get(`/audit?filter[person]=${id}`)).body.data[0].attributes).toMatchObject({
    target: { name: 'Spät B' },
    particulars: 'Valid from: 2026-03-09',
  });
});

test('auditors read the set-up, and only HR changes it', async () => {
  const auditor = await service.addPerson({ roles: ['auditor'] });
  const admin = await service.addPerson({ roles: ['admin'] });
  expect((await auditor.get('/schedules')).status).toBe(200);
  expect((await admin.get('/schedules')).status).toBe(403);
  for (const path of ['/sites', '/schedules', '/schedule-assignments']) {
    expect((await auditor.post(path, { json: {} })).status).toBe(403);
  }
  expect((await hr.post('/operator/apply', { json: {} })).status).toBe(401);
});
