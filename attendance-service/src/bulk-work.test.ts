import { eventually, testServers } from '@muster/test-kit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { clockLog, importAt } from '../test/imports.ts';
import { closeMonth, itemsOf } from '../test/payroll.ts';
import { startTestService } from '../test/setup.ts';
import { SMALL_COMPANY } from './people/company-size.ts';

let service;
let hr;
/** In the order in which an import takes them. */
const staff = [];

beforeAll(async () => {
  service = await startTestService('2026-03-02T08:00:00Z');
  await service.addSite('plant', { timeZone: 'UTC' });
  await service.addSite('depot', { timeZone: 'UTC' });
  hr = await service.addPerson({ roles: ['hr'] });
  while (staff.length <= SMALL_COMPANY) staff.push(await service.addPerson({ site: 'plant' }));
  staff.sort((a, b) => (a.id < b.id ? -1 : 1));
});
afterAll(() => service.close());

const importLog = importAt(() => service, 'plant');
const shiftOn = (day, people) =>
  people
    .map((one) => clockLog(one, [`${day} 08:00`], 0) + clockLog(one, [`${day} 16:00`], 1))
    .join('');

it("works out a larger company's figures, and sees a change of its sites at once", async () => {
  expect((await importLog(shiftOn('01-05', staff))).attributes.added).toBe(2 * staff.length);
  const year = 'filter[from]=2026-01-01&filter[to]=2026-12-31&filter[site]=plant';
  const { totals } = (await hr.get(`/timesheets/summary?${year}`)).attributes;
  expect(totals.workedMinutes).toBe(480 * staff.length);
  expect(itemsOf(await hr.get(`/timesheets?${year}`))[0].totals.workedMinutes).toBe(480);
  expect((await hr.get('/board/counts?filter[site]=plant')).attributes.off).toBe(staff.length);

  await closeMonth(hr, 'plant', '2026-01');
  expect((await hr.get('/sites/plant/months/2026-01')).attributes.state).toBe('locked');
  expect((await service.context.sites.cached()).of('plant').isLocked('2026-01-05')).toBe(true);
});

describe.runIf(testServers)('while bulk work is held still', () => {
  async function waitersAre(expected) {
    const waiters = () =>
      service.context.db.query(
        `SELECT application_name AS name FROM pg_stat_activity
         WHERE datname = current_database() AND wait_event_type = 'Lock' ORDER BY name`,
      );
    await eventually(async () =>
      expect((await waiters()).map(({ name }) => name)).toEqual(expected),
    );
  }

  async function punches(person) {
    expect((await person.post('/attendances/in')).status).toBe(201);
    expect((await person.patch('/attendances/out')).status).toBe(200);
  }

  it('a punch and an export are answered, whatever waits behind it', async () => {
    let waiting;
    await service.context.db.transaction(async (tx) => {
      await tx.execute('LOCK TABLE sites IN SHARE ROW EXCLUSIVE MODE');
      const twelve = (send) => Array.from({ length: 12 }, send);
      const json = { add: [{ date: '2026-12-25', name: 'Christmas' }] };
      waiting = Promise.all([
        importLog(shiftOn('02-02', [staff[0]])),
        ...twelve(() => hr.post('/sites/depot/months/2026-01/approve')),
        ...twelve(() => hr.patch('/sites/depot/holidays', { json })),
      ]);
      await waitersAre(['muster', 'muster bulk']);
      await punches(staff[0]);
      const query = 'filter[site]=plant&filter[month]=2026-01&format=csv';
      expect((await hr.get(`/timesheets/export?${query}`)).text).toContain(staff[0].name);
    });
    expect((await waiting).filter(({ status }) => status >= 300)).toEqual([]);
  });

  it('a punch that changes the past is answered, though a month waits to be locked', async () => {
    const [, person] = staff;
    const { importId } = (await importLog(clockLog(person, ['03-02 07:00'], 0))).attributes;
    expect(importId).toBeTruthy();
    await hr.post('/sites/depot/months/2026-01/approve');
    let locking;
    await service.context.db.transaction(async (tx) => {
      await tx.execute('LOCK TABLE past_changes IN ROW EXCLUSIVE MODE');
      locking = hr.post('/sites/depot/months/2026-01/lock');
      await waitersAre(['muster bulk']);
      expect((await person.patch('/attendances/out')).status).toBe(200);
    });
    expect((await locking).status).toBe(204);
  });

  it('an abandoned import stops, keeps its batches, and can be run again', async () => {
    const { db, ledger } = service.context;
    const body = shiftOn('02-03', staff);
    await db.transaction(async (tx) => {
      await ledger.lock(tx, staff.at(-1).id);
      const caller = new AbortController();
      const sent = fetch(`${service.url}/api/v1/operator/imports/punches?fileName=abandoned`, {
        method: 'POST',
        headers: { authorization: `Bearer ${service.settings.operatorToken}` },
        body,
        signal: caller.signal,
      });
      await waitersAre(['muster bulk']);
      await punches(staff[2]);
      caller.abort();
      await expect(sent).rejects.toThrow('aborted');
      await waitersAre([]);
    });
    expect(itemsOf(await hr.get('/imports/punches?filter[search]=abandoned'))).toMatchObject([
      { state: 'unfinished', punches: 200 },
    ]);
    expect((await importLog(body)).attributes).toMatchObject({ added: 2, duplicates: 200 });
  });
});
