import { ACR } from '@muster/token-guard';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { grant, idOf, itemsOf } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';

const NOW = '2026-03-04T08:30:00+01:00';
const at = (day, time) => `2026-03-0${day}T${time}:00+01:00`;
let service, hr, manager, ann, bob, cy, dee, eve, outsider;

// Monday 2 to Wednesday 4 March, in an office that works from 08:00 to 16:00.
beforeAll(async () => {
  service = await startTestService(at(2, '06:00'));
  await service.addSite('berlin', { timeZone: 'Europe/Berlin' });
  hr = await service.addPerson({ name: 'Hal Sample', roles: ['hr'], department: 'Depot' });
  manager = await service.addPerson({ name: 'Max Sample' });
  const report = (name, more) =>
    service.addPerson({ name: `${name} Sample`, site: 'berlin', managerId: manager.id, ...more });
  ann = await report('Ann', { department: 'Sales' });
  [bob, cy, dee, eve] = [
    await report('Bob'),
    await report('Cy'),
    await report('Dee'),
    await report('Eve'),
  ];
  outsider = await report('Oz', { managerId: null, department: 'Depot' });

  const day = { start: '08:00', end: '16:00' };
  const pattern = { kind: 'weekly', days: [day, day, day, day, day, null, null] };
  const scheduleId = idOf(await hr.post('/schedules', { json: { name: 'Office', pattern } }));
  const personIds = [ann, bob, cy, dee].map(({ id }) => id);
  await hr.post('/schedule-assignments', {
    json: { personIds, scheduleId, validFrom: '2026-03-02' },
  });

  await grant(manager, cy, 'leave', {
    type: 'sick',
    from: '2026-03-02',
    to: '2026-03-04',
    startsAtNoon: true,
  });
  await cy.work(at(2, '08:00'), at(2, '12:00'));
  await ann.work(at(2, '08:00'), at(2, '17:00'));
  await ann.work(at(3, '08:20'), at(3, '16:00'));
  await ann.work(at(4, '08:00'));
  await dee.work(at(2, '08:00'), at(2, '16:00'));
  await dee.change({ active: false });
  service.clock.set(NOW);
});
afterAll(() => service.close());

async function everyPage(person, path) {
  const items = [];
  for (let next = path; next;) {
    const page = await person.get(next);
    items.push(...itemsOf(page));
    const cursor = page.body.meta.nextCursor;
    next = cursor && `${path}&page[after]=${cursor}`;
  }
  return items;
}

describe('a timesheet', () => {
  test('shows its owner every day, the totals and a running balance', async () => {
    const json = { date: '2026-02-28', minutes: 120, reason: 'Carried over' };
    expect((await hr.post(`/timesheets/${ann.id}/balance-entries`, { json })).status).toBe(204);
    expect((await hr.post(`/timesheets/${hr.id}/balance-entries`, { json })).code).toBe(
      'own_record',
    );
    const { attributes } = await ann.get('/timesheets/me', { claims: { acr: ACR.password } });
    expect(attributes).toMatchObject({
      schedule: 'Office',
      totals: { workedMinutes: 1000, overtimeMinutes: 60, balanceMinutes: 40 },
      balance: { openingMinutes: 120, closingMinutes: 160 },
    });
    expect(attributes.days).toHaveLength(31);
    expect(
      (await ann.get('/timesheets/me?filter[month]=2026-04')).attributes.balance.openingMinutes,
    ).toBe(160);
  });

  test.each(['', '/export'])(
    'is for the manager and HR with a fresh proof, never a colleague (%s)',
    async (end) => {
      const path = `/timesheets/${cy.id}${end}`;
      const statuses = [
        await cy.get(path),
        await manager.get(path),
        await hr.get(path),
        await ann.get(path),
      ];
      expect(statuses.map(({ status }) => status)).toEqual([200, 200, 200, 403]);
      expect((await manager.get(`/timesheets/${outsider.id}${end}`)).status).toBe(403);
      expect((await hr.get(path, { claims: { acr: ACR.email } })).code).toBe(
        'insufficient_user_authentication',
      );
    },
  );

  test.each([
    ['filter[from]=2026-03-02&filter[to]=2026-03-01', 'before the first'],
    ['filter[from]=2024-01-01&filter[to]=2026-03-01', 'at most 366 days'],
    ['filter[from]=2026-02-30', 'a date that exists'],
    ['filter[site]=paris', 'The sites are berlin'],
    ['page[after]=nonsense', 'nextCursor'],
  ])('%s is refused with its cause', async (query, cause) => {
    expect((await hr.get(`/timesheets?${query}`)).body.errors[0].detail).toContain(cause);
  });
});

describe('the totals of a team', () => {
  test('hold a leaver, days without punches, and for a manager only their reports', async () => {
    expect(await everyPage(manager, '/timesheets?page[size]=2')).toMatchObject([
      { name: ann.name, flaggedDays: 1 },
      { name: bob.name, absentDays: 2, totals: { balanceMinutes: -960 } },
      { name: cy.name, flaggedDays: 0, totals: { leaveByType: { sick: 1200 }, balanceMinutes: 0 } },
      { name: dee.name, active: false, totals: { workedMinutes: 480, targetMinutes: 480 } },
      { name: eve.name, schedule: null },
    ]);
    const names = async (query) =>
      itemsOf(await hr.get(`/timesheets?${query}`)).map(({ name }) => name);
    expect(await names('filter[month]=2026-04&filter[site]=berlin')).toEqual(
      [ann, bob, cy, eve, outsider].map(({ name }) => name),
    );
    expect(itemsOf(await manager.get('/departments'))).toEqual([{ name: 'Sales' }]);
    expect(itemsOf(await hr.get('/departments'))).toEqual([{ name: 'Depot' }, { name: 'Sales' }]);
    expect(await names('filter[department]=sales')).toEqual([ann.name]);
    expect(await names(`filter[search]=${bob.employeeNumber}`)).toEqual([bob.name]);
    expect(await names('filter[search]=%25')).toEqual([]);
  });

  test('add up by day', async () => {
    const { people, totals, days } = (await manager.get('/timesheets/summary')).attributes;
    expect([people, totals.workedMinutes]).toEqual([5, 1720]);
    expect(days.slice(0, 3).map((day) => day.workedMinutes)).toEqual([0, 1260, 460]);
  });

  test.each([
    '/timesheets',
    '/timesheets/summary',
    '/timesheets/export',
    '/board',
    '/board/counts',
    '/exceptions',
  ])('%s is not for staff', async (path) => expect((await ann.get(path)).status).toBe(403));
});

test('exceptions are paged within a person, and leave the list once accepted', async () => {
  const open = async () =>
    (await everyPage(manager, '/exceptions?page[size]=1')).map((item) => [
      item.personName,
      item.date,
      item.flag,
    ]);
  expect(await open()).toEqual([
    [ann.name, '2026-03-03', 'late'],
    [bob.name, '2026-03-02', 'absent'],
    [bob.name, '2026-03-03', 'absent'],
  ]);
  const json = { personId: bob.id, date: '2026-03-02', flag: 'absent' };
  expect((await bob.post('/exceptions/accept', { json })).status).toBe(403);
  expect(
    (await manager.post('/exceptions/accept', { json: { ...json, flag: 'late' } })).status,
  ).toBe(404);
  expect((await manager.post('/exceptions/accept', { json })).status).toBe(204);
  expect(await open()).toHaveLength(2);

  const noted = { json: { ...json, note: 'Rang in ill' } };
  expect((await manager.post('/exceptions/accept', noted)).status).toBe(204);
  const notes = await service.context.db.query(
    "SELECT detail->>'note' AS note FROM audit_log WHERE action = 'exception.accepted' ORDER BY 1",
  );
  expect(notes).toEqual([{ note: 'Rang in ill' }, { note: null }]);
});

test('the board follows the day, and never names a type of leave', async () => {
  const board = await manager.get('/board');
  expect(itemsOf(board)).toMatchObject([
    { name: ann.name, state: 'in', since: '2026-03-04T07:00:00.000Z' },
    { name: bob.name, state: 'late', lateMinutes: 30 },
    { name: cy.name, state: 'leave' },
    { name: eve.name, state: 'off' },
  ]);
  expect(board.text).not.toContain('sick');

  service.clock.set(at(4, '10:01'));
  await ann.patch('/attendances/out');
  expect((await manager.get('/board/counts')).attributes).toMatchObject({
    in: 0,
    out: 1,
    absent: 1,
    leave: 1,
  });
  expect(itemsOf(await manager.get('/board?filter[state]=absent'))).toMatchObject([
    { name: bob.name },
  ]);
  service.clock.set(at(5, '07:00'));
  expect((await manager.get('/board/counts')).attributes).toMatchObject({ expected: 3, off: 1 });
});

test('an export has a row for each person and day, and is audited', async () => {
  const path =
    '/timesheets/export?filter[site]=berlin&filter[from]=2026-02-28&filter[to]=2026-03-02';
  const { body, headers } = await hr.get(path);
  expect(headers.get('content-disposition')).toContain(
    'timesheet-berlin-2026-02-28-2026-03-02.json',
  );
  expect(body).toHaveLength(6 * 3);
  expect(body.find((row) => row.name === ann.name && row.date === '2026-03-02')).toMatchObject({
    employeeNumber: ann.employeeNumber,
    workedMinutes: 540,
    nightMinutes: 0,
    holidayMinutes: 0,
    overtimeMinutes: 60,
    flags: [],
  });
  expect((await manager.get(path)).status).toBe(403);
  const where = { action: 'timesheet.exported', targetId: 'berlin' };
  expect(await service.context.db.prisma.auditEntry.findMany({ where })).toMatchObject([
    { actorId: hr.id },
  ]);
});
