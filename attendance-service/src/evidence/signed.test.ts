import { createPublicKey, verify } from 'node:crypto';
import { isSignedWith } from '@muster/service-kit/signed-record';
import { eventually } from '@muster/test-kit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { closeMonth, grant, itemsOf } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';
import { sealToday } from './seal.ts';

let service, hr, worker, key;

const recordOf = (month) => worker.get(`/timesheets/me/record?filter[month]=${month}`);

/** October is locked, with 8 hours and a day of leave. An hour more was approved afterwards. */
beforeAll(async () => {
  service = await startTestService('2026-10-01T00:05:00Z');
  await service.addSite('works', { timeZone: 'UTC' });
  hr = await service.addPerson({ roles: ['hr'], name: 'Sample Clerk' });
  worker = await service.addPerson({ site: 'works', name: 'Sämple Worker' });
  await hr.patch('/sites/works/holidays', {
    json: { add: [{ date: '2026-12-25', name: 'Yule' }] },
  });
  const intervalId = await worker.work('2026-10-05T09:00:00Z', '2026-10-05T17:00:00Z');
  await grant(hr, worker, 'leave', { type: 'vacation', from: '2026-10-06', to: '2026-10-06' });
  await worker.work('2026-11-02T09:00:00Z', '2026-11-02T13:00:00Z');
  await closeMonth(hr, 'works', '2026-10');
  await grant(hr, worker, 'corrections', { intervalId, outAt: '2026-10-05T18:00:00Z' });
  key = createPublicKey((await service.anonymous.get('/evidence/key')).text);
});
afterAll(() => service.close());

describe('a signed record', () => {
  it('holds the locked figures, who approved them, and each fact with its proof', async () => {
    await worker.change({ name: 'Renamed Worker', employeeNumber: '9' });
    const signed = JSON.parse((await recordOf('2026-10')).text);
    expect(await isSignedWith(signed, key)).toBe(true);
    expect(signed.record).toMatchObject({
      person: { id: worker.id, name: 'Sämple Worker', employeeNumber: '00002' },
      totals: { workedMinutes: 480, leaveMinutes: 480 },
      lockedMonths: [
        { month: '2026-10', lockedBy: { name: 'Sample Clerk' }, seal: { kind: 'period' } },
      ],
      facts: [
        { kind: 'in', at: '2026-10-05T09:00:00.000Z', source: 'self', acr: 'urn:muster:acr:otp' },
        { kind: 'out', at: '2026-10-05T17:00:00.000Z' },
        { kind: 'leave', by: { name: 'Sample Clerk' } },
        { kind: 'correction', detail: { outAt: '2026-10-05T18:00:00.000Z' } },
      ],
    });
    expect(signed.record.days.every(({ locked }) => locked)).toBe(true);
  });

  it('agrees with the timesheet of an open month, and explains its adjustment', async () => {
    const { record } = JSON.parse((await recordOf('2026-11')).text);
    const sheet = (await worker.get('/timesheets/me?filter[month]=2026-11')).attributes;
    expect([record.totals.workedMinutes, record.totals]).toEqual([240 + 60, sheet.totals]);
    expect(record.lockedMonths).toEqual([]);
    expect(record.facts.map(({ kind }) => kind)).toEqual(['in', 'out', 'in', 'out', 'correction']);
  });

  it('is a plain Ed25519 signature over the record with its keys in order', async () => {
    const { record, signature } = JSON.parse((await recordOf('2026-10')).text);
    const inOrder = (_, value) =>
      value?.constructor === Object
        ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
        : value;
    const [header, , bytes] = signature.split('.');
    const payload = Buffer.from(JSON.stringify(record, inOrder)).toString('base64url');
    expect(
      verify(null, Buffer.from(`${header}.${payload}`), key, Buffer.from(bytes, 'base64url')),
    ).toBe(true);
    record.days[4].workedMinutes += 1;
    expect(await isSignedWith({ record, signature }, key)).toBe(false);
  });

  it.each([
    ['intervals', "UPDATE intervals SET out_at = out_at + '1 hour'"],
    ['frozen_sheets', "UPDATE frozen_sheets SET days = replace(days, '480', '500')"],
    ['holidays', 'DELETE FROM holidays'],
    ['holidays', "INSERT INTO holidays VALUES ('works', '2026-11-02', 'Invented')"],
    ['past_changes', 'DELETE FROM past_changes'],
    ['periods', 'UPDATE periods SET locked_by = gen_random_uuid()'],
    ['sites', 'DELETE FROM sites'],
    ['people', "UPDATE people SET name = 'Other' WHERE 'hr' = ANY (roles)"],
  ])('is refused where %s was altered (%#)', async (table, statement) => {
    await service.tamper(`CREATE TABLE kept AS TABLE ${table}`, statement);
    const { status, body } = await recordOf('2026-11');
    await service.tamper(
      `DELETE FROM ${table}`,
      `INSERT INTO ${table} TABLE kept`,
      'DROP TABLE kept',
    );
    expect([status, body.errors[0].code]).toEqual([409, 'not_intact']);
  });
});

describe('seals', () => {
  const add = async (json) => (await hr.post('/seal-recipients', { json })).body;
  const mailTo = (address, count) =>
    eventually(async () => {
      const mails = await service.mailbox.all(address);
      expect(mails).toHaveLength(count);
      return mails;
    });

  it('are signed, unless they were altered', async () => {
    const signed = JSON.parse((await hr.get('/seals/2/record')).text);
    const [listed] = itemsOf(await hr.get('/seals'));
    expect([await isSignedWith(signed, key), signed.record]).toMatchObject([true, listed]);
    await service.tamper("UPDATE seals SET at = at + '1 day' WHERE number = 2");
    expect((await hr.get('/seals/2/record')).status).toBe(409);
    await service.tamper("UPDATE seals SET at = at - interval '1 day' WHERE number = 2");
  });

  it('are mailed with the key: the newest at once, then locks, and days where asked for', async () => {
    const { data } = await add({ email: ' Monthly@Example.com ' });
    expect((await add({ email: 'monthly@example.com' })).data).toEqual(data);
    await add({ email: 'daily@example.com', daily: true });
    await mailTo('daily@example.com', 1);
    const [first] = await mailTo('monthly@example.com', 1);
    expect(first.subject).toBe('Attendance seal 2: October 2026, locked at works');
    const [seal, pem] = first.attachments;
    expect(await isSignedWith(JSON.parse(seal), createPublicKey(pem))).toBe(true);
    expect(createPublicKey(pem).equals(key)).toBe(true);
    expect(first.text).toContain(`muster verify --seal=${JSON.parse(seal).record.hash}`);

    service.clock.set('2026-12-02T00:05:00Z');
    await sealToday(service.context);
    await closeMonth(hr, 'works', '2026-11');
    await mailTo('daily@example.com', 3);
    await mailTo('monthly@example.com', 2);

    expect((await hr.delete(`/seal-recipients/${data.id}`)).status).toBe(204);
    expect((await hr.delete(`/seal-recipients/${data.id}`)).status).toBe(404);
    const subjects = (await mailTo('monthly@example.com', 3)).map(({ subject }) => subject);
    expect(subjects).toContain('You no longer get attendance seals');
    expect(await service.verify()).toEqual([]);
  });

  it('go to the addresses of an apply file, up to a limit', async () => {
    const apply = (sealRecipients) =>
      service.operator.post('/operator/apply', { json: { sealRecipients } });
    const listed = [{ email: 'daily@example.com' }, { email: 'new@example.com' }];
    expect((await apply(listed)).attributes).toEqual({ created: 1, updated: 1, unchanged: 0 });
    expect((await apply(listed)).attributes).toEqual({ created: 0, updated: 0, unchanged: 2 });
    expect((await apply([{ email: 'no address' }])).status).toBe(400);
    const many = Array.from({ length: 19 }, (_, n) => ({ email: `a${n}@example.com` }));
    expect((await apply(many)).status).toBe(409);
    expect(itemsOf(await hr.get('/seal-recipients'))).toHaveLength(2);
  });
});
