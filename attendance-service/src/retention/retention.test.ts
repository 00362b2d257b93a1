import { retentionHorizon } from '@muster/service-kit/audit';
import { expireEntries } from '@muster/service-kit/chained-log';
import { eventually, testServers } from '@muster/test-kit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { closeMonth, grant, idOf } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';
import { sealToday } from '../evidence/seal.ts';
import { purgeAttendance } from './purge.ts';
import { truncateChain } from './truncate-chain.ts';

const TABLES = 'chains chain_starts facts intervals seals seal_heads sites frozen_sheets'.split(
  ' ',
);
const { signal } = new AbortController();
let service, db, hr, worker, leaver, corrected, june;

const purge = () => purgeAttendance(service.context, new Date('2026-05-01'), signal);
const column = async (query) => (await db.query(query)).map((row) => Object.values(row)[0]);
const of = ({ id }) => `person_id = '${id}'`;
const factsOf = (person) => column(`SELECT seq FROM facts WHERE ${of(person)} ORDER BY seq`);
const sheet = async (month) =>
  (await hr.get(`/timesheets/${worker.id}?filter[month]=${month}`)).attributes;
const named = async () =>
  (await service.verify()).map(({ record, problem }) => `${record} ${problem}`);

/** Gives what `look` finds once the database has been tampered with, and then undoes it. */
async function tampered(statements, look = named) {
  await service.tamper(...TABLES.map((t) => `CREATE TABLE kept_${t} AS TABLE ${t}`), ...statements);
  const found = await look();
  await service.tamper(
    ...TABLES.flatMap((t) => [
      `DELETE FROM ${t}`,
      `INSERT INTO ${t} TABLE kept_${t}`,
      `DROP TABLE kept_${t}`,
    ]),
  );
  return found;
}

/** March to May 2026 are locked. Four years on, March and April are past their retention. */
beforeAll(async () => {
  service = await startTestService('2026-03-01T00:05:00Z');
  ({ db } = service.context);
  await service.addSite('works', { timeZone: 'UTC' });
  hr = await service.addPerson({ roles: ['hr'] });
  worker = await service.addPerson({ site: 'works' });
  leaver = await service.addPerson({ site: 'works' });
  corrected = await service.addPerson({ site: 'works' });
  const monday = { start: '09:00', end: '17:00' };
  const pattern = { kind: 'weekly', days: [monday, null, null, null, null, null, null] };
  const scheduleId = idOf(await hr.post('/schedules', { json: { name: 'Mondays', pattern } }));
  await hr.post('/schedule-assignments', {
    json: { personIds: [worker.id], scheduleId, validFrom: '2026-03-02' },
  });
  await hr.post(`/timesheets/${worker.id}/balance-entries`, {
    json: { date: '2026-03-01', minutes: 90, reason: 'Opening balance' },
  });
  await sealToday(service.context);

  await worker.work('2026-03-02T09:00:00Z', '2026-03-02T19:00:00Z');
  await grant(hr, worker, 'leave', { type: 'vacation', from: '2026-03-09', to: '2026-03-09' });
  await leaver.work('2026-03-03T09:00:00Z', '2026-03-03T17:00:00Z');
  await corrected.work('2026-03-04T09:00:00Z', '2026-03-04T17:00:00Z');
  const intervalId = await corrected.work('2026-03-05T09:00:00Z', '2026-03-05T17:00:00Z');
  await corrected.work('2026-03-06T09:00:00Z', '2026-03-06T17:00:00Z');
  await sealToday(service.context);
  service.clock.set('2026-04-02T10:00:00Z');
  await closeMonth(hr, 'works', '2026-03');
  await worker.work('2026-05-04T09:00:00Z', '2026-05-04T18:00:00Z');
  await grant(hr, corrected, 'corrections', { intervalId, outAt: '2026-03-05T18:00:00Z' });
  await worker.work('2026-06-08T09:00:00Z', '2026-06-08T17:30:00Z');
  for (const month of ['2026-04', '2026-05']) await closeMonth(hr, 'works', month);
  service.clock.set('2030-05-20T10:00:00Z');
  await sealToday(service.context);
  june = await sheet('2026-06');
});
afterAll(() => service.close());

it('keeps whole months, or everything', () => {
  expect(retentionHorizon(new Date('2030-05-31T23:59:00Z'), 4)).toEqual(new Date('2026-05-01'));
  expect(retentionHorizon(new Date('2030-05-31T23:59:00Z'), 0)).toBeUndefined();
});

it('does not delete, and so hide, a record whose date was forged', async () => {
  const backdate = [
    `UPDATE facts SET recorded_at = '2026-03-20', at = '2026-03-20' WHERE ${of(worker)} AND seq > 3`,
    `UPDATE intervals SET in_at = '2026-03-20', out_at = '2026-03-20' WHERE ${of(worker)}`,
  ];
  const left = await tampered(backdate, async () => {
    await truncateChain(service.context, worker.id, new Date('2026-05-01'));
    return [await factsOf(worker), await named()];
  });
  expect(left).toEqual([[1, 2, 3, 4, 5, 6, 7], ['fact changed']]);
});

describe('after four years', () => {
  beforeAll(async () => {
    // A service purges as it starts, but the embedded database has no room for a second one.
    if (testServers) await service.addReplica();
    else
      await Promise.all([
        purge(),
        expireEntries(db, service.context.auditLog.chain, new Date('2026-05-01'), signal),
      ]);
    await eventually(async () => {
      expect(await column('SELECT action FROM audit_log')).toContain('records.expired');
      expect(await column('SELECT min(at) FROM audit_log')).toEqual([
        new Date('2026-05-04T18:00Z'),
      ]);
    });
    await purge();
  });

  it('old records are gone, but none that a later one builds on', async () => {
    expect(await factsOf(worker)).toEqual([4, 5, 6, 7]);
    expect(await factsOf(leaver)).toEqual([]);
    expect(await factsOf(corrected)).toEqual([3, 4, 5, 6, 7]);
    expect(await column(`SELECT id FROM intervals WHERE ${of(leaver)}`)).toEqual([]);
    expect(await column('SELECT id FROM leaves')).toEqual([]);
    expect(await column('SELECT kind FROM requests')).toEqual(['correction']);
    expect(await column('SELECT DISTINCT month FROM frozen_sheets')).toEqual(['2026-05']);
    expect(await column("SELECT number FROM seals WHERE at < '2026-05-01'")).toEqual([]);
    expect(await column("SELECT number FROM seals WHERE kind = 'retention'")).toHaveLength(1);
    await expect(db.execute('DELETE FROM facts')).rejects.toThrow('append-only');
  });

  it('the rest verifies, and the balance is what it was', async () => {
    expect(await named()).toEqual([]);
    expect(june.balance.openingMinutes).toBe(90 + 120 + 60 - 10 * 480);
    expect(await sheet('2026-06')).toEqual(june);
    expect((await sheet('2026-03')).totals.balanceMinutes).toBe(0);
  });

  it('a deleted month is not signed, and a deleted seal is explained', async () => {
    const recordOf = (month) => worker.get(`/timesheets/me/record?filter[month]=${month}`);
    expect([(await recordOf('2026-04')).code, (await recordOf('2026-05')).status]).toEqual([
      'not_kept',
      200,
    ]);
    const [{ message }] = await service.verify({ seal: 'A'.repeat(43) });
    expect(message).toContain('Retention has deleted the seals from before 2026-05');
  });

  it('tampering still shows', async () => {
    const cutMore = [
      `UPDATE chain_starts SET (seq, hash) = (SELECT seq, hash FROM facts WHERE ${of(worker)} AND seq = 5)
       WHERE ${of(worker)}`,
      `DELETE FROM facts WHERE ${of(worker)} AND seq <= 5`,
      `DELETE FROM intervals WHERE ${of(worker)} AND in_seq <= 5`,
    ];
    const unlockMay = [
      'DELETE FROM frozen_sheets',
      'UPDATE sites SET locked_from = NULL, locked_to = NULL',
    ];
    const cases = [
      [cutMore, 'fact removed'],
      [cutMore.slice(1), 'fact removed'],
      [[`DELETE FROM chain_starts WHERE ${of(leaver)}`], 'fact removed'],
      [
        ['chains', 'chain_starts'].map((t) => `DELETE FROM ${t} WHERE ${of(leaver)}`),
        'fact removed',
      ],
      [[`UPDATE facts SET remarks = 'x' WHERE ${of(worker)} AND seq = 4`], 'fact changed'],
      [['DELETE FROM seals WHERE number = (SELECT min(number) FROM seals)'], 'seal removed'],
      [["DELETE FROM seals WHERE kind = 'retention'"], 'seal removed'],
      [unlockMay, 'period removed'],
      [
        [...unlockMay, "UPDATE seals SET subject = '2026-06' WHERE kind = 'retention'"],
        'period removed',
      ],
      [["UPDATE sites SET locked_from = '2026-04-01'"], 'period changed'],
    ];
    for (const [statements, finding] of cases) {
      expect(await tampered(statements), statements.join()).toContain(finding);
    }
  });

  it('an emptied chain goes on, and a later purge builds on this one', async () => {
    await leaver.work('2030-05-21T09:00:00Z', '2030-05-21T17:00:00Z');
    expect(await factsOf(leaver)).toEqual([3, 4]);
    const { balance } = await sheet('2026-08');
    await purgeAttendance(service.context, new Date('2026-07-01'), signal);
    expect([await factsOf(worker), await factsOf(corrected)]).toEqual([[], []]);
    expect((await sheet('2026-08')).balance).toEqual(balance);
    expect((await hr.get('/sites/works')).attributes.locked).toBeNull();
    expect(await named()).toEqual([]);
  });
});
