import { randomUUID } from 'node:crypto';
import { readSheet } from 'read-excel-file/node';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { closeMonth, grant, idOf, itemsOf } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';
import { inTwoZones } from '../../test/zones.ts';

let service, hr;
beforeAll(async () => {
  service = await startTestService('2018-01-01T00:00:00Z');
  hr = await service.addPerson({ roles: ['hr'] });
});
afterAll(() => service.close());

async function workerIn(timeZone, fields) {
  const site = randomUUID();
  await service.addSite(site, { timeZone });
  return service.addPerson({ site, ...fields });
}
const dayOf = async (person, date) =>
  (await person.get(`/timesheets/me?filter[from]=${date}&filter[to]=${date}`)).attributes.days[0];

async function download({ site }, query) {
  const url = `${service.url}/api/v1/operator/timesheet?filter[site]=${site}&filter[from]=2026-03-02&filter[to]=2026-03-02&${query}`;
  const answer = await fetch(url, {
    headers: { authorization: `Bearer ${service.settings.operatorToken}` },
  });
  return Buffer.from(await answer.arrayBuffer());
}

inTwoZones(() => {
  test('editing the end of a night with a repeated hour leaves its start', async () => {
    const person = await workerIn('Europe/Helsinki');
    const intervalId = await person.work('2022-10-30T03:05:00+03:00', '2022-10-30T06:00:00+02:00');
    expect((await dayOf(person, '2022-10-30')).workedMinutes).toBe(235);
    service.clock.set('2022-11-01T00:00:00Z');
    await grant(hr, person, 'corrections', { intervalId, outAt: '2022-10-30T07:00' });
    expect(await dayOf(person, '2022-10-30')).toMatchObject({
      workedMinutes: 295,
      intervals: [{ inAt: Date.parse('2022-10-30T00:05Z') }],
    });
  });

  test('a winter day corrected in summer keeps the winter offset', async () => {
    const person = await workerIn('Europe/Berlin');
    service.clock.set('2026-04-15T10:00:00Z');
    await grant(hr, person, 'corrections', { inAt: '2026-03-01T15:00', outAt: '2026-03-01T17:00' });
    expect((await dayOf(person, '2026-03-01')).intervals).toMatchObject([
      { inAt: Date.parse('2026-03-01T14:00Z'), outAt: Date.parse('2026-03-01T16:00Z') },
    ]);
  });

  test('a morning that is still last month in UTC is not caught by its lock', async () => {
    const person = await workerIn('Asia/Hong_Kong');
    service.clock.set('2018-06-02T00:00:00Z');
    await closeMonth(hr, person.site, '2018-05');
    await grant(hr, person, 'corrections', { inAt: '2018-06-01T07:00', outAt: '2018-06-01T09:00' });
    const june = (await person.get('/timesheets/me')).attributes.days;
    expect(june.filter((day) => day.workedMinutes)).toMatchObject([
      { date: '2018-06-01', workedMinutes: 120, adjusts: null },
    ]);
  });

  test('a forgotten check-out, and then fifty check-ins at once', async () => {
    const person = await workerIn('Europe/Zurich');
    await person.work('2025-01-02T00:25:00+01:00');
    service.clock.set('2025-01-03T00:25:00+01:00');
    await Promise.all(Array.from({ length: 50 }, () => person.post('/attendances/in')));
    expect(itemsOf(await person.get('/attendances/me'))).toHaveLength(2);
    expect(await dayOf(person, '2025-01-02')).toMatchObject({
      workedMinutes: 0,
      flags: ['missing-check-out'],
    });
    expect((await dayOf(person, '2025-01-03')).flags).toEqual(['open']);
  });

  test('time may touch other time but not overlap it', async () => {
    const person = await workerIn('UTC');
    await person.work('2026-03-02T08:00:00Z', '2026-03-02T12:00:00Z');
    await person.work('2026-03-03T08:00:00Z', '2026-03-03T12:32:10Z');
    await person.work('2026-03-03T12:32:40Z', '2026-03-03T13:00:00Z');
    const until14 = (start) =>
      grant(hr, person, 'corrections', { inAt: `2026-03-02T${start}`, outAt: '2026-03-02T14:00' });
    await expect(until14('11:00')).rejects.toThrow('overlap');
    await until14('12:00');
    expect((await dayOf(person, '2026-03-02')).workedMinutes).toBe(360);
    expect((await dayOf(person, '2026-03-03')).workedMinutes).toBe(300);
  });

  test('a spreadsheet gets text as text, figures as numbers and the right date', async () => {
    const person = await workerIn('Europe/Berlin', { name: '=1+1', employeeNumber: '00123' });
    await person.work('2026-03-02T08:00:00Z', '2026-03-02T15:30:00Z');
    service.clock.set('2026-03-04T00:00:00Z');
    const pattern = { kind: 'rotating', days: [{ targetMinutes: 540 }] };
    const scheduleId = idOf(await hr.post('/schedules', { json: { name: person.site, pattern } }));
    await hr.post('/schedule-assignments', {
      json: { personIds: [person.id], scheduleId, validFrom: '2026-03-02' },
    });

    const [header, row] = await readSheet(await download(person, 'format=xlsx'));
    expect(Object.fromEntries(header.map((name, index) => [name, row[index]]))).toMatchObject({
      name: '=1+1',
      employeeNumber: '00123',
      date: new Date('2026-03-02'),
      balanceHours: -1.5,
    });
    const german = (await download(person, 'format=csv&dialect=excel-de')).toString();
    expect(german).toMatch(/^\uFEFFemployeeNumber;name;.*\r\n00123;'=1\+1;.*;7,50;0,00;-1,50;/);
  });
});

test("the default month is that of the person's or the chosen site", async () => {
  await service.addSite('0-first', { timeZone: 'UTC' });
  const person = await workerIn('Pacific/Auckland');
  service.clock.set('2026-05-31T13:00:00Z');
  const own = await person.get('/timesheets/me/export');
  const sites = await hr.get(`/timesheets/export?filter[site]=${person.site}`);
  expect([own.body[0].date, sites.body[0].date]).toEqual(['2026-06-01', '2026-06-01']);
  const summary = await hr.get(`/timesheets/summary?filter[site]=${person.site}`);
  expect(summary.attributes.from).toBe('2026-06-01');
});
