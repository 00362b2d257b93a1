import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { closeMonth, idOf, itemsOf } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';

const APRIL = '2026-04-15T12:00:00Z';
let service, hr;
beforeAll(async () => {
  service = await startTestService('2026-01-01T08:00:00Z');
  await service.addSite('office', { timeZone: 'UTC' });
  await service.addSite('works', { timeZone: 'UTC', restMinutes: 660 });
  hr = await service.addPerson({ roles: ['hr'], site: 'office' });
});
afterAll(async () => {
  const findings = await service.verify();
  await service.close();
  expect(findings).toEqual([]);
});

function ask(person, json, now = APRIL) {
  service.clock.set(now);
  return person.post('/requests/corrections', { json: { reason: 'Forgot', ...json } });
}
const approve = (request, options) => hr.post(`/requests/${idOf(request)}/approve`, options);

test('an approval under If-Match is refused once the punches have changed', async () => {
  const person = await service.addPerson();
  const intervalId = await person.work('2026-04-15T08:00:00Z');
  const request = await ask(person, { intervalId, remove: true });
  const under = ({ body }) => ({ headers: { 'If-Match': body.data.meta.etag } });
  await person.patch('/attendances/out');
  expect((await approve(request, under(request))).code).toBe('precondition_failed');

  const shown = await hr.get(`/requests/${idOf(request)}`);
  expect(shown.attributes.status).toBe('pending');
  expect((await approve(request, under(shown))).status).toBe(200);
  expect((await approve(request, under(shown))).body.errors).toMatchObject([
    { code: 'not_pending', detail: 'This request is approved already.' },
  ]);
});

describe('a break without an end', () => {
  test('is asked for, under its own field', async () => {
    const person = await service.addPerson();
    const breaks = [
      { start: '2026-03-04T15:00', end: '2026-03-04T15:10' },
      { start: '2026-03-04T12:00', end: null },
    ];
    const intervalId = await person.work('2026-03-04T08:00:00Z');
    service.clock.set('2026-03-04T12:00:00Z');
    await person.post('/attendances/break');
    const outAt = '2026-03-04T17:00';
    for (const json of [{ inAt: '2026-03-04T08:00' }, { intervalId }]) {
      expect((await ask(person, { ...json, outAt, breaks })).body.errors).toMatchObject([
        { code: 'break_end_required', source: { pointer: '/breaks/1/end' } },
      ]);
    }
  });

  test('is taken while it runs, and then ends as it was punched', async () => {
    const person = await service.addPerson();
    const intervalId = await person.work('2026-03-05T08:00:00Z');
    const json = { intervalId, breaks: [{ start: '2026-03-05T12:00', end: null }] };
    expect((await ask(person, json, '2026-03-05T12:10:00Z')).code).toBe('break_end_required');
    await person.post('/attendances/break');
    const request = await ask(person, json, '2026-03-05T12:15:00Z');
    service.clock.set('2026-03-05T12:30:00Z');
    await person.patch('/attendances/break');
    service.clock.set('2026-03-05T16:30:00Z');
    await person.patch('/attendances/out');
    const { after } = (await hr.get(`/requests/${idOf(request)}`)).attributes.correction;
    expect(after.breaks[0].end).toBe('2026-03-05T12:30:00.000Z');
    await approve(request);
    expect((await person.get(`/attendances/${intervalId}`)).attributes.minutes).toBe(480);
  });
});

describe('the queue', () => {
  const flagged = async ({ employeeNumber }, query) =>
    itemsOf(await hr.get(`/exceptions?filter[search]=${employeeNumber}&${query}`));

  test('runs from a date until today, or back from one', async () => {
    const person = await service.addPerson({ site: 'works' });
    const dates = ['2026-01-20', '2026-02-20', '2026-04-10'];
    for (const date of dates) await person.work(`${date}T08:00:00Z`);
    service.clock.set(APRIL);
    const datesOf = async (query) => (await flagged(person, query)).map(({ date }) => date);
    expect(await datesOf('filter[from]=2026-01-15')).toEqual(dates);
    expect(await datesOf('filter[to]=2026-02-25')).toEqual(dates.slice(0, 2));
    expect(await datesOf('filter[from]=2027-01-01')).toEqual([]);
    expect((await hr.get('/exceptions?filter[from]=2024-01-01')).text).toContain(
      'the last day too',
    );
  });

  test('points each flag at the interval that caused it', async () => {
    const person = await service.addPerson({ site: 'works' });
    const pattern = { kind: 'rotating', days: [{ start: '06:00', end: '15:00' }] };
    const scheduleId = idOf(await hr.post('/schedules', { json: { name: 'Early', pattern } }));
    const json = { personIds: [person.id], scheduleId, validFrom: '2026-03-09' };
    await hr.post('/schedule-assignments', { json });
    const morning = await person.work('2026-03-09T06:30:00Z', '2026-03-09T10:00:00Z');
    const noon = await person.work('2026-03-09T10:30:00Z', '2026-03-09T14:00:00Z');
    const night = await person.work('2026-03-09T22:00:00Z', '2026-03-10T05:00:00Z');
    expect(await flagged(person, 'filter[from]=2026-03-09&filter[to]=2026-03-09')).toMatchObject([
      { flag: 'late', intervalId: morning },
      { flag: 'left-early', intervalId: noon },
      { flag: 'short-rest', intervalId: night },
    ]);
  });
});

test('the only person in HR settles their own missing check-outs, and nothing else', async () => {
  const intervalId = await hr.work('2026-03-02T08:00:00Z');
  await hr.work('2026-03-04T08:00:00Z');
  const whole = await hr.work('2026-03-06T08:00:00Z', '2026-03-06T16:00:00Z');
  const day = { personId: hr.id, date: '2026-03-04', flag: 'missing-check-out' };
  const accept = (flag = day.flag) => hr.post('/exceptions/accept', { json: { ...day, flag } });
  const outAt = '2026-03-02T16:00';
  for (const json of [
    { intervalId, outAt, inAt: '2026-03-02T06:00' },
    { intervalId: whole, outAt: '2026-03-06T20:00' },
    { inAt: '2026-03-07T08:00', outAt: '2026-03-07T16:00' },
  ]) {
    const other = await ask(hr, json);
    expect((await approve(other)).code).toBe('own_record');
    await hr.post(`/requests/${idOf(other)}/withdraw`);
  }
  expect((await accept('late')).code).toBe('own_record');

  const request = await ask(hr, { intervalId, outAt });
  const isOffered = async () =>
    (await hr.get(`/requests/${idOf(request)}`)).attributes.selfApprovable;
  async function expectRefusals() {
    expect([(await approve(request)).code, (await accept()).code]).toEqual([
      'own_record',
      'own_record',
    ]);
    expect(await isOffered()).toBeUndefined();
  }
  const colleague = await service.addPerson({ roles: ['hr'] });
  await expectRefusals();
  await colleague.change({ roles: [] });
  await hr.change({ managerId: colleague.id });
  await expectRefusals();
  await colleague.change({ roles: ['hr'], active: false });

  expect(await isOffered()).toBe(true);
  expect((await approve(request, { claims: { auth_time: 1 } })).status).toBe(401);
  expect((await approve(request)).attributes.decidedBy).toBe(hr.id);
  expect((await accept()).status).toBe(204);
  await closeMonth(hr, 'office', '2026-03');
  await hr.change({ name: 'Renamed Since' });
  expect((await hr.get('/sites/office/months/2026-03')).attributes).toMatchObject({
    state: 'locked',
    totals: { workedMinutes: 960 },
    selfDecided: [
      { personName: hr.name, date: '2026-03-02', requestId: idOf(request) },
      { personName: hr.name, date: '2026-03-04', requestId: null },
    ],
  });
  expect((await hr.get('/sites/works/months/2026-03')).attributes.selfDecided).toEqual([]);
  const marked = itemsOf(await hr.get(`/audit?filter[person]=${hr.id}`)).filter(({ particulars }) =>
    particulars.includes('as nobody else could'),
  );
  expect(marked.map(({ action }) => action)).toEqual(['exception.accepted', 'correction.approved']);
});
