import { afterAll, beforeAll, expect, test } from 'vitest';
import { itemsOf } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';

let service;
beforeAll(async () => {
  service = await startTestService('2026-03-02T06:00:00Z');
  await service.addSite('berlin', { timeZone: 'Europe/Berlin' });
});
afterAll(() => service.close());

test('someone who is deactivated while checked in has a missing check-out', async () => {
  const manager = await service.addPerson();
  const leaver = await service.addPerson({ site: 'berlin', managerId: manager.id });
  const intervalId = await leaver.work('2026-03-02T07:00:00Z');
  service.clock.set('2026-03-02T11:00:00Z');
  await leaver.change({ active: false });
  const list = async (path) => itemsOf(await manager.get(path));

  expect(await list('/board')).toMatchObject([{ state: 'out', since: null }]);
  expect(await list('/exceptions')).toMatchObject([{ flag: 'missing-check-out', intervalId }]);
  expect(await list('/people')).toMatchObject([{ checkedIn: false }]);
  expect(await list('/attendances?filter[state]=open')).toEqual([]);
  expect(await list('/attendances?filter[state]=abandoned')).toMatchObject([
    { state: 'abandoned', outAt: null, minutes: null },
  ]);

  await leaver.change({ active: true });
  expect((await leaver.patch('/attendances/out', { json: {} })).attributes.minutes).toBe(240);
  expect(await service.verify()).toEqual([]);
});
