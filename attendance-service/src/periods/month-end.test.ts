import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { closeMonth, grant, idOf, itemsOf } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';

const APRIL = '2026-04-02T10:00:00Z';
const MAY = '2026-05-02T10:00:00Z';
let service, hr;
beforeAll(async () => {
  service = await startTestService();
  hr = await service.addPerson({ roles: ['hr'] });
});
afterAll(() => service.close());

async function siteWithWorker(site, rules = {}) {
  await service.addSite(site, { timeZone: 'UTC', ...rules });
  return service.addPerson({ site });
}
const exported = (site, month, more = '') =>
  service.operator.get(`/operator/timesheet?filter[site]=${site}&filter[month]=${month}${more}`);
const adjustments = async (site, month) =>
  (await exported(site, month)).body.filter((row) => row.adjusts);
const march = (site, step = '') => `/sites/${site}/months/2026-03${step}`;
const kindsOf = async (path) => (await hr.get(path)).attributes.blockers.map(({ kind }) => kind);

test('a month is blocked until it is over and everything in it is settled', async () => {
  const person = await siteWithWorker('blocked', { abandonAfterHours: 48 });
  await person.work('2026-03-02T09:00:00Z');
  await person.work('2026-03-31T22:00:00Z');
  const json = { type: 'vacation', from: '2026-03-10', to: '2026-03-10' };
  const request = idOf(await person.post('/requests/leave', { json }));
  service.clock.set('2026-04-01T11:59:00Z');
  expect(await kindsOf(march('blocked'))).toEqual([
    'not-over',
    'missing-check-out',
    'open',
    'pending-request',
  ]);

  service.clock.set('2026-04-01T12:00:00Z');
  expect((await hr.post(march('blocked', '/approve'))).code).toBe('period_blocked');
  expect((await hr.post(march('blocked', '/lock'))).code).toBe('not_approved');
  await person.patch('/attendances/out');
  await hr.post(`/requests/${request}/approve`);
  await hr.post('/exceptions/accept', {
    json: { personId: person.id, date: '2026-03-02', flag: 'missing-check-out' },
  });
  await closeMonth(hr, 'blocked', '2026-03');
  expect((await hr.get(march('blocked'))).attributes).toMatchObject({
    state: 'locked',
    locked: { name: hr.name },
    totals: { workedMinutes: 14 * 60, leaveByType: { vacation: 480 } },
  });
  expect((await hr.post(march('blocked', '/lock'))).code).toBe('period_locked');
  const where = { type: 'period.locked', detail: { path: ['site'], equals: 'blocked' } };
  expect(await service.context.db.prisma.event.findMany({ where })).toMatchObject([
    { detail: { month: '2026-03' } },
  ]);
  service.clock.set('2026-06-02T00:00:00Z');
  expect(await kindsOf('/sites/blocked/months/2026-05')).toEqual(['out-of-order']);
  await closeMonth(hr, 'blocked', '2026-02');
  expect((await hr.get('/sites/blocked')).attributes.locked).toEqual({
    from: '2026-02-01',
    to: '2026-03-31',
  });
});

test('only the figures that were seen are approved, and only those are locked', async () => {
  const person = await siteWithWorker('moving');
  service.clock.set(APRIL);
  const { digest } = (await hr.get(march('moving'))).attributes;
  expect((await hr.post(march('moving', '/approve'), { json: { digest } })).status).toBe(204);
  await grant(hr, person, 'corrections', { inAt: '2026-03-02T08:00', outAt: '2026-03-02T09:00' });
  expect((await hr.get(march('moving'))).attributes.state).toBe('changed');
  expect((await hr.post(march('moving', '/lock'))).code).toBe('figures_changed');
  expect((await hr.post(march('moving', '/approve'), { json: { digest } })).code).toBe(
    'figures_changed',
  );

  await hr.post(march('moving', '/approve'));
  expect((await hr.post(march('moving', `/lock?digest=${digest}`))).code).toBe('figures_changed');
  const locks = await Promise.all([1, 2, 3].map(() => hr.post(march('moving', '/lock'))));
  expect(locks.map(({ status }) => status).sort()).toEqual([204, 409, 409]);
  const auditor = await service.addPerson({ roles: ['auditor'] });
  expect((await auditor.get(march('moving'))).attributes.totals.workedMinutes).toBe(60);
  expect((await auditor.post(march('moving', '/approve'))).status).toBe(403);
});

describe('a locked month', () => {
  let person, intervalId, leaveId, before;
  beforeAll(async () => {
    person = await siteWithWorker('locked', { weeklyOvertimeMinutes: 600 });
    intervalId = await person.work('2026-03-02T08:00:00Z', '2026-03-02T16:00:00Z');
    await person.work('2026-03-03T08:00:00Z', '2026-03-03T10:00:00Z');
    service.clock.set(APRIL);
    leaveId = await grant(hr, person, 'leave', {
      type: 'sick',
      from: '2026-03-04',
      to: '2026-03-04',
    });
    await closeMonth(hr, 'locked', '2026-03');
    before = (await exported('locked', '2026-03', '&format=csv')).text;
  });

  test('exports the same bytes after late changes, which become adjustments', async () => {
    expect(await adjustments('locked', '2026-04')).toEqual([]);
    await grant(hr, person, 'corrections', { intervalId, outAt: '2026-03-02T17:00' });
    await hr.post(`/requests/${leaveId}/cancel`);
    await person.change({ name: 'Sample Renamed', employeeNumber: '99999' });
    await service.addPerson({ site: 'locked' });

    expect((await exported('locked', '2026-03', '&format=csv')).text).toBe(before);
    expect(await adjustments('locked', '2026-04')).toMatchObject([
      { date: '2026-04-01', adjusts: '2026-03-02', workedMinutes: 60, flags: ['adjustment'] },
      { adjusts: '2026-03-03', workedMinutes: 0, overtimeMinutes: 60 },
      { adjusts: '2026-03-04', leaveMinutes: -480, sickMinutes: -480 },
    ]);
    const own = (await person.get('/timesheets/me?filter[month]=2026-03')).attributes;
    expect(own).toMatchObject({ locked: true, totals: { workedMinutes: 600 } });
  });

  test('pays an adjustment once, and a further one even to someone who has gone', async () => {
    await person.change({ active: false });
    service.clock.set(MAY);
    await closeMonth(hr, 'locked', '2026-04');
    expect(await adjustments('locked', '2026-04')).toHaveLength(3);
    expect(await adjustments('locked', '2026-05')).toEqual([]);

    const colleague = await service.addPerson({ roles: ['hr'] });
    await grant(hr, colleague, 'corrections', {
      personId: person.id,
      intervalId,
      outAt: '2026-03-02T16:45',
    });
    expect(await adjustments('locked', '2026-05')).toMatchObject([
      { employeeNumber: '99999', date: '2026-05-01', adjusts: '2026-03-02', workedMinutes: -15 },
      { adjusts: '2026-03-03', overtimeMinutes: -15 },
    ]);
  });

  test('takes no rule, holiday, schedule or balance entry', async () => {
    const pattern = { kind: 'rotating', days: [{ targetMinutes: 60 }] };
    const scheduleId = idOf(await hr.post('/schedules', { json: { name: 'Daily', pattern } }));
    const assign = (validFrom) =>
      hr.post('/schedule-assignments', { json: { personIds: [person.id], scheduleId, validFrom } });
    const validFrom = '2026-04-30';
    expect((await assign('2026-05-01')).status).toBe(200);
    const answers = [
      await hr.patch('/sites/locked', { json: { rules: { timeZone: 'Asia/Tokyo' }, validFrom } }),
      await hr.patch('/sites/locked/holidays', { json: { add: [{ date: validFrom }] } }),
      await assign(validFrom),
      await hr.patch(`/schedules/${scheduleId}`, {
        json: { pattern: { ...pattern, days: [null] }, validFrom },
      }),
      await hr.post(`/timesheets/${person.id}/balance-entries`, {
        json: { date: validFrom, minutes: 1, reason: 'Late' },
      }),
    ];
    expect(answers.map(({ code }) => code)).toEqual(Array(5).fill('period_locked'));
  });

  test('is sealed, so that a change made with SQL shows', async () => {
    const { db } = service.context;
    const tamper = `UPDATE frozen_sheets SET employee_number = '1' WHERE site_key = 'locked' AND month = '2026-03'`;
    await expect(db.execute(tamper)).rejects.toThrow('append-only');
    expect(await service.verify()).toEqual([]);
    await service.tamper(tamper);
    expect(JSON.stringify(await service.verify())).toContain('locked/2026-03');
  });
});

test.each([
  ['holidays', '/holidays', { add: [{ date: '2026-04-01' }] }, { holidayMinutes: 360 }],
  [
    'rules',
    '',
    { validFrom: '2026-04-01', rules: { timeZone: 'UTC', night: '23:00-05:00' } },
    { nightMinutes: 300 },
  ],
])('new %s adjust a night shift that runs out of a lock', async (site, path, json, figures) => {
  const person = await siteWithWorker(site);
  await person.work('2026-03-31T22:00:00Z', '2026-04-01T06:00:00Z');
  service.clock.set(APRIL);
  await closeMonth(hr, site, '2026-03');
  expect((await hr.patch(`/sites/${site}${path}`, { json })).status).toBe(200);
  expect(await adjustments(site, '2026-04')).toMatchObject([
    { adjusts: '2026-03-31', workedMinutes: 0, ...figures },
  ]);
});

test('hours that belong to no site are pointed out at month end', async () => {
  await siteWithWorker('watchful');
  const [stray] = [await service.addPerson({ site: 'mistyped' }), await service.addPerson()];
  await stray.work('2026-06-10T08:00:00Z', '2026-06-10T09:00:00Z');
  const { siteless } = (await hr.get('/sites/watchful/months/2026-06')).attributes;
  expect(siteless).toEqual([{ id: stray.id, name: stray.name }]);
  const everyone = (await hr.get('/timesheets/export?filter[month]=2026-06&per=month')).body;
  expect(everyone.filter((row) => row.workedMinutes === 60 && row.site === null)).toHaveLength(1);
});

test('a mistyped key that is put right is no move', async () => {
  await service.addSite('mended', { timeZone: 'UTC' });
  const person = await service.addPerson({ site: 'mendde' });
  await person.work('2026-08-03T08:00:00Z', '2026-08-03T09:00:00Z');
  service.clock.set('2026-08-11T06:00:00Z');
  await person.change({ site: 'Mended' });
  expect((await exported('mended', '2026-08', '&per=month')).body).toMatchObject([
    { date: '2026-08-01', workedMinutes: 60 },
  ]);
  expect((await hr.get('/sites/mended/months/2026-08')).attributes.siteless).toEqual([]);
});

test('punches from before a site was set up are found under its key', async () => {
  const person = await service.addPerson({ site: 'Early' });
  await person.work('2026-09-01T08:00:00Z', '2026-09-01T09:00:00Z');
  await service.addSite('early', { timeZone: 'UTC' });
  expect(itemsOf(await hr.get('/attendances?filter[site]=early'))).toHaveLength(1);
});

test('someone who moves is on the payroll of each site for their days there', async () => {
  const person = await siteWithWorker('old');
  await service.addSite('new', { timeZone: 'UTC' });
  await person.work('2026-07-01T08:00:00Z', '2026-07-01T09:00:00Z');
  service.clock.set('2026-07-11T06:00:00Z');
  await person.change({ site: 'new' });
  await person.work('2026-07-11T08:00:00Z', '2026-07-11T10:00:00Z');
  const totals = async (site) => (await exported(site, '2026-07', '&per=month')).body;
  expect(await totals('old')).toMatchObject([{ date: '2026-07-01', workedMinutes: 60 }]);
  expect(await totals('new')).toMatchObject([{ date: '2026-07-11', workedMinutes: 120 }]);
  expect(itemsOf(await hr.get('/timesheets?filter[site]=old&filter[month]=2026-08'))).toEqual([]);
});
