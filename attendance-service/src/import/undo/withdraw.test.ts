import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { importAt, sheetOf, workedIn } from '../../../test/imports.ts';
import { closeMonth } from '../../../test/payroll.ts';
import { startTestService } from '../../../test/setup.ts';
import { purgeAttendance } from '../../retention/purge.ts';

const NOW = '2026-11-02T12:00:00Z';
let service, hr;
beforeAll(async () => {
  service = await startTestService(NOW);
  await service.addSite('works', { timeZone: 'UTC' });
  hr = await service.addPerson({ site: 'works', roles: ['hr'], name: 'Hana Sample' });
});
afterEach(() => service.clock.set(NOW));
afterAll(() => service.close());

const staff = (site = 'works') => service.addPerson({ site });
const post = importAt(() => service, 'works');
const shifts = (person, ...rows) => sheetOf(person, 'Date,In,Out', rows);
const importOf = async (person, ...rows) =>
  (await post(shifts(person, ...rows))).attributes.importId;
const withdraw = (id, json = {}) => hr.post(`/imports/punches/${id}/withdraw`, { json });
const read = async (id) => (await hr.get(`/imports/punches/${id}`)).attributes;
const june = (person) => workedIn(person, '2026-06');
const intervalsOf = async (person) => (await person.get('/attendances/me')).body.data.toReversed();
const ask = async (person, json) =>
  (await person.post('/requests/corrections', { json: { ...json, reason: 'Sample' } })).body.data
    .id;
const expectIntact = async () => expect(await service.verify()).toEqual([]);

it('lists an import, withdraws it by further facts, and takes the right file', async () => {
  const person = await staff();
  const auditor = await service.addPerson({ roles: ['auditor'] });
  const body = shifts(
    person,
    '2026-06-01,08:00,20:00',
    '2026-06-02,08:00,',
    '2026-06-31,08:00,9:00',
  );
  const { importId } = (await hr.post('/imports/punches?fileName=june%25.csv', { body }))
    .attributes;
  expect((await auditor.get('/imports/punches?filter[search]=JUNE%25')).body.data).toMatchObject([
    {
      id: importId,
      attributes: {
        fileName: 'june%.csv',
        state: 'imported',
        importedByName: 'Hana Sample',
        punches: 3,
        personCount: 1,
        refused: 1,
        from: '2026-06-01',
        to: '2026-06-02',
      },
    },
  ]);

  const outcome = { withdrawn: 3, shiftCount: 2, kept: 0, notes: [] };
  expect((await withdraw(importId, { dryRun: true })).attributes).toEqual({
    ...outcome,
    saved: false,
  });
  expect(await june(person)).toEqual({ '06-01': 720, '06-02': 0 });
  const [{ id: intervalId }] = await intervalsOf(person);
  expect((await withdraw(importId, { reason: 'Wrong file' })).attributes).toEqual({
    ...outcome,
    saved: true,
  });
  expect(await june(person)).toEqual({});
  expect((await withdraw(importId)).code).toBe('already_withdrawn');
  expect(await read(importId)).toMatchObject({
    state: 'withdrawn',
    withdrawn: 3,
    withdrawnByName: 'Hana Sample',
    withdrawalReason: 'Wrong file',
    people: [{ personId: person.id, punches: 3 }],
  });
  const facts = (await person.get(`/attendances/${intervalId}/facts`)).body.data;
  expect(facts.map(({ attributes }) => attributes)).toMatchObject([
    { kind: 'in' },
    { kind: 'out' },
    { kind: 'withdrawal', actorId: hr.id, remarks: 'Wrong file', genuine: true },
  ]);
  const where = { action: 'punches.withdrawn', actorId: hr.id };
  expect(await service.context.db.prisma.auditEntry.count({ where })).toBe(1);

  const right = ['2026-06-01,08:00,16:00', '2026-06-02,08:00,16:00'];
  await importOf(person, ...right);
  expect(await importOf(person, ...right)).toBeNull();
  expect(await june(person)).toEqual({ '06-01': 480, '06-02': 480 });
  await expectIntact();
});

describe('a shift that two sources share', () => {
  it("loses the check-out that completed an earlier file's night", async () => {
    const person = await staff();
    await importOf(person, '2026-06-01,22:00,');
    await withdraw(await importOf(person, '2026-06-02,,09:00'));
    expect(await june(person)).toEqual({ '06-01': 0 });
    await importOf(person, '2026-06-02,,06:00');
    expect(await june(person)).toEqual({ '06-01': 480 });
    await expectIntact();
  });

  it("goes with its check-in, and the later file's check-out can come again", async () => {
    const person = await staff();
    const first = await importOf(person, '2026-06-01,20:00,');
    const later = await importOf(person, '2026-06-02,,06:00', '2026-06-03,08:00,09:00');
    expect((await withdraw(first)).attributes).toMatchObject({
      withdrawn: 1,
      kept: 0,
      notes: [{ reason: 'later-import' }],
    });
    await importOf(person, '2026-06-01,22:00,');
    await importOf(person, '2026-06-02,,06:00', '2026-06-03,08:00,09:00');
    expect((await withdraw(later)).attributes.withdrawn).toBe(2);
    expect(await june(person)).toEqual({ '06-01': 480 });
    await expectIntact();
  });

  it("opens a person's own check-in again, unless they have checked in since", async () => {
    const [still, again] = [await staff(), await staff()];
    for (const person of [still, again]) {
      await person.work('2026-11-02T08:00Z');
      service.clock.set(NOW);
      const id = await importOf(person, '2026-11-02,,10:00');
      if (person === again) await person.work(NOW);
      await withdraw(id);
    }
    expect((await still.patch('/attendances/out')).attributes).toMatchObject({
      minutes: 240,
      imported: false,
    });
    expect((await intervalsOf(again)).map(({ attributes }) => attributes.state)).toEqual([
      'abandoned',
      'open',
    ]);
    await expectIntact();
  });
});

describe('two people, or two tries', () => {
  async function largeFile() {
    const people = [await staff(), await staff()].sort((a, b) => (a.id < b.id ? -1 : 1));
    const dates = Array.from({ length: 500 }, (_, day) =>
      new Date(Date.UTC(2025, 0, 1 + day)).toISOString().slice(0, 10),
    );
    const rows = [...dates.map((date) => `${date},08:00,09:00`)];
    const file = `${shifts(people[0], ...rows)}\n${people[1].employeeNumber},2026-06-01,08:00,09:00`;
    return { people, file };
  }

  /** Makes the database refuse a person's facts, as if the connection broke at their batch. */
  async function whileFailingAt({ id }, work) {
    const { db } = service.context;
    await db.execute(`ALTER TABLE facts ADD CONSTRAINT cut CHECK (person_id <> '${id}') NOT VALID`);
    return work().finally(() => db.execute('ALTER TABLE facts DROP CONSTRAINT cut'));
  }

  it('withdraw each punch once', async () => {
    const id = await importOf(await staff(), '2026-06-01,08:00,16:00');
    const answers = await Promise.all([withdraw(id), withdraw(id), withdraw(id)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
    await expectIntact();
  });

  it('withdraw an import that was cut off, and finish a withdrawal that was', async () => {
    const { people, file } = await largeFile();
    await whileFailingAt(people[1], () => post(file, 'fileName=cut.csv'));
    const [{ id, attributes }] = (await hr.get('/imports/punches?filter[search]=cut.csv')).body
      .data;
    expect(attributes).toMatchObject({ state: 'unfinished', punches: 1000 });
    expect((await withdraw(id)).attributes.withdrawn).toBe(1000);

    const { importId } = (await post(file)).attributes;
    await whileFailingAt(people[1], () => withdraw(importId));
    expect(await read(importId)).toMatchObject({ state: 'withdrawing', withdrawn: 1000 });
    expect((await withdraw(importId)).attributes.withdrawn).toBe(2);
    expect(await read(importId)).toMatchObject({ state: 'withdrawn', withdrawn: 1002 });
    await expectIntact();
  });
});

it('leaves what was corrected, punched in or locked since, and says so', async () => {
  await service.addSite('mill', { timeZone: 'UTC' });
  const person = await staff('mill');
  const days = ['05-29', '06-01', '06-02', '06-03'].map((day) => `2026-${day},08:00,16:00`);
  const id = await importOf(person, ...days, '2026-11-02,08:00,');
  const [, corrected, asked] = await intervalsOf(person);
  const request = await ask(person, { intervalId: corrected.id, outAt: '2026-06-01T15:00' });
  await hr.post(`/requests/${request}/approve`, { json: {} });
  await ask(person, { intervalId: asked.id, outAt: '2026-06-02T15:00' });
  await person.patch('/attendances/out');
  await closeMonth(hr, 'mill', '2026-05');

  const notes = ['locked', 'corrected', 'request-waiting', 'punched'].map((reason) => ({
    reason,
    name: person.name,
  }));
  expect((await withdraw(id)).attributes).toMatchObject({ withdrawn: 4, kept: 3, notes });
  expect((await read(id)).notes).toMatchObject(notes);
  expect((await intervalsOf(person)).map(({ attributes }) => attributes.minutes)).toEqual([
    480, 420, 240,
  ]);
});

it('forgets an import when its facts expire, counting from its withdrawal', async () => {
  const [old, withdrawn] = [
    await importOf(await staff(), '2026-06-01,08:00,16:00'),
    await importOf(await staff(), '2026-06-01,08:00,16:00'),
  ];
  service.clock.set('2027-02-01T12:00Z');
  await withdraw(withdrawn);
  await purgeAttendance(service.context, new Date('2027-01-01'), new AbortController().signal);
  expect((await withdraw(old)).status).toBe(404);
  expect((await hr.get('/imports/punches')).body.data).toMatchObject([{ id: withdrawn }]);
});
