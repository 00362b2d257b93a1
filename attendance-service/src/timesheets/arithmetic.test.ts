// What was approved or locked before the calculation told two shifts of one date apart.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { closeMonth, grant } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';
import { sealChains } from '../evidence/seal.ts';
import { createDigest } from '../periods/digest.ts';
import { datesIn, monthRange, toDateColumn } from '../sites/dates.ts';

const RULES = {
  timeZone: 'UTC',
  breaks: [{ afterMinutes: 360, minutes: 30 }],
  automaticBreaks: true,
  restMinutes: 660,
};
let service, hr;
beforeAll(async () => {
  service = await startTestService('2026-05-02T10:00:00Z');
  hr = await service.addPerson({ roles: ['hr'] });
});
afterAll(() => service.close());

async function worker(site, rules) {
  await service.addSite(site, { ...RULES, ...rules });
  return service.addPerson({ site });
}

async function add(person, inAt, outAt) {
  const requestId = await grant(hr, person, 'corrections', { inAt, outAt });
  const { intervalId: id } = (await hr.get(`/requests/${requestId}`)).attributes;
  return { id, inAt: Date.parse(`${inAt}Z`), outAt: Date.parse(`${outAt}Z`), source: 'corrected' };
}
const doubleShift = async (person, date, next) => [
  await add(person, `${date}T06:00`, `${date}T14:00`),
  await add(person, `${date}T22:00`, `${next}T06:00`),
];

/** March as the first version stored it, field by field. `worked` holds what differs by date. */
async function storeMarch(site, person, worked, { locked }) {
  const days = datesIn(monthRange('2026-03')).map((date) => ({
    ...{ date, site, timeZone: 'UTC', workedMinutes: 0, nightMinutes: 0, holidayMinutes: 0 },
    ...{ overtimeMinutes: 0, sundayMinutes: 0, leaveMinutes: 0, breakMinutes: 0, targetMinutes: 0 },
    ...{ balanceMinutes: 0, leaveByType: {}, flags: [], lateMinutes: 0, holiday: null },
    ...{ shift: null, intervals: [], adjusts: null, ...worked[date] },
  }));
  const { id, name, employeeNumber, department } = person;
  const sheet = { name, employeeNumber, department, days: JSON.stringify(days) };
  const digest = createDigest();
  digest.add({ id, ...sheet });
  const period = { siteKey: site, month: '2026-03' };
  const now = service.clock.now();
  await service.context.db.transaction(async (tx) => {
    const { prisma } = tx;
    const { _max } = await prisma.pastChange.aggregate({ _max: { position: true } });
    const lock = locked && { lockedBy: hr.id, lockedAt: now, settled: _max.position };
    await prisma.period.create({
      data: { ...period, digest: digest.finish(), approvedBy: hr.id, approvedAt: now, ...lock },
    });
    if (!locked) return;
    await prisma.frozenSheet.create({ data: { ...period, personId: id, ...sheet } });
    const [lockedFrom, lockedTo] = ['2026-03-01', '2026-03-31'].map(toDateColumn);
    await prisma.site.update({
      where: { key: site },
      data: { lockedFrom, lockedTo, revision: { increment: 1 } },
    });
    const seal = { kind: 'period', subject: `${site}/2026-03`, digest: digest.finish() };
    await sealChains(tx, service.context, seal);
  });
}

const lines = async (person, month) =>
  (await person.get(`/timesheets/me?filter[month]=${month}`)).attributes.days
    .filter((day) => day.workedMinutes !== 0 || day.adjusts)
    .map((day) => [day.adjusts ?? day.date, day.workedMinutes]);

test('a locked month keeps its arithmetic, whatever is corrected in it', async () => {
  const person = await worker('kept');
  const intervals = await doubleShift(person, '2026-03-02', '2026-03-03');
  await doubleShift(person, '2026-04-06', '2026-04-07');
  const worked = { '2026-03-02': { workedMinutes: 960, intervals } };
  await storeMarch('kept', person, worked, { locked: true });
  expect(await lines(person, '2026-03')).toEqual([['2026-03-02', 960]]);
  expect(await lines(person, '2026-04')).toEqual([['2026-04-06', 900]]);

  await add(person, '2026-03-10T08:00', '2026-03-10T09:00');
  const april = [
    ['2026-03-10', 60],
    ['2026-04-06', 900],
  ];
  expect(await lines(person, '2026-04')).toEqual(april);

  // One batch of adjustments now holds a month of each version.
  await closeMonth(hr, 'kept', '2026-04');
  await add(person, '2026-03-11T08:00', '2026-03-11T08:20');
  await add(person, '2026-04-20T08:00', '2026-04-20T08:10');
  expect(await lines(person, '2026-04')).toEqual(april);
  expect(await lines(person, '2026-05')).toEqual([
    ['2026-03-11', 20],
    ['2026-04-20', 10],
  ]);
});

test('a correction that was waiting moves only its own minutes', async () => {
  const person = await worker('waiting');
  const intervals = await doubleShift(person, '2026-03-02', '2026-03-03');
  const json = { intervalId: intervals[1].id, outAt: '2026-03-03T06:15', reason: 'Handover' };
  const { id } = (await person.post('/requests/corrections', { json })).body.data;
  const worked = { '2026-03-02': { workedMinutes: 960, intervals } };
  await storeMarch('waiting', person, worked, { locked: true });
  await hr.post(`/requests/${id}/approve`);
  expect(await lines(person, '2026-04')).toEqual([['2026-03-02', 15]]);
});

test('an open month before the lock changes, and adjusts nothing in it', async () => {
  const person = await worker('before', { shiftCounts: 'split-at-midnight' });
  await doubleShift(person, '2026-02-28', '2026-03-01');
  const worked = { '2026-03-01': { workedMinutes: 360, sundayMinutes: 360 } };
  await storeMarch('before', person, worked, { locked: true });
  await add(person, '2026-03-10T08:00', '2026-03-10T09:00');
  expect(await lines(person, '2026-02')).toEqual([['2026-02-28', 570]]);
  expect(await lines(person, '2026-04')).toEqual([['2026-03-10', 60]]);
});

test('an approval stands unless the figures change', async () => {
  const stateOf = async (site) => (await hr.get(`/sites/${site}/months/2026-03`)).attributes.state;
  const plain = await worker('plain');
  const day = {
    workedMinutes: 450,
    breakMinutes: 30,
    flags: ['automatic-break'],
    intervals: [await add(plain, '2026-03-02T06:00', '2026-03-02T14:00')],
  };
  await storeMarch('plain', plain, { '2026-03-02': day }, { locked: false });
  expect(await stateOf('plain')).toBe('approved');
  expect((await hr.post('/sites/plain/months/2026-03/lock')).status).toBe(204);

  const twice = await worker('twice');
  const intervals = await doubleShift(twice, '2026-03-02', '2026-03-03');
  const worked = { '2026-03-02': { workedMinutes: 960, intervals } };
  await storeMarch('twice', twice, worked, { locked: false });
  expect(await stateOf('twice')).toBe('changed');
});
