import { randomUUID } from 'node:crypto';
import { linkEntries } from '@muster/service-kit/chained-log';
import { testServers } from '@muster/test-kit';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { closeMonth, grant } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';
import { readSchema } from '../../test/tampering.ts';
import { TRACKED_TABLES } from '../row-history/tables.ts';
import { logsOf, sealChains, sealToday } from './seal.ts';

let service, db, hr, worker, tables;

const messages = async () => (await service.verify()).map(({ message }) => message);
const link = () => Promise.all(logsOf(service.context).map((log) => linkEntries(db, log)));
const changeHolidays = (json) => hr.patch('/sites/works/holidays', { json });

const keep = (schema, names) =>
  service.tamper(
    `CREATE SCHEMA ${schema}`,
    ...names.map((name) => `CREATE TABLE ${schema}.${name} AS TABLE ${name}`),
  );
const restore = (schema, names) =>
  service.tamper(
    'SELECT FROM log_heads FOR UPDATE',
    ...names.flatMap((name) => [
      `DELETE FROM ${name}`,
      `INSERT INTO ${name} TABLE ${schema}.${name}`,
    ]),
  );

/** October is locked, and has been corrected since. */
beforeAll(async () => {
  service = await startTestService('2026-10-01T00:05:00Z');
  ({ db } = service.context);
  await service.addSite('works', { timeZone: 'UTC' });
  hr = await service.addPerson({ roles: ['hr'] });
  worker = await service.addPerson({ site: 'works', name: 'Sample Worker' });
  await changeHolidays({ add: [{ date: '2026-12-25', name: 'Christmas' }] });
  const intervalId = await worker.work('2026-10-05T09:00:00Z', '2026-10-05T17:00:00Z');
  service.clock.set('2026-11-02T10:00:00Z');
  await closeMonth(hr, 'works', '2026-10');
  await grant(hr, worker, 'corrections', { intervalId, outAt: '2026-10-05T18:00:00Z' });
  await link();
  tables = [...(await readSchema(db)).keys()].filter(
    (name) => !/^(outbox|mails|mail_lanes|directory_cursor)$/.test(name),
  );
  await keep('kept', tables);
});
afterEach(async () => {
  await restore('kept', tables);
  service.context.sites.forget();
});
afterAll(async () => {
  // In embedded mode, the next test file gets the same database.
  await service.tamper('DROP SCHEMA IF EXISTS kept CASCADE');
  await service.close();
});

it('has a trigger on just the tracked tables', async () => {
  const rows = await db.query(
    `SELECT relname FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid
     WHERE tgname = 'capture_change' AND relnamespace = current_schema()::regnamespace`,
  );
  const tracked = TRACKED_TABLES.map(({ name }) => name);
  expect(rows.map(({ relname }) => relname).sort()).toEqual(tracked.sort());
});

it('names a lock that was cut short, and the holidays that were added', async () => {
  await service.tamper(
    "UPDATE sites SET locked_to = '2026-10-01'",
    "INSERT INTO holidays VALUES ('works', '2026-10-05', 'Invented')",
  );
  expect(await messages()).toEqual([
    'The locked month works/2026-10 was removed, or is no longer locked whole.',
    'The site works was changed.',
    'The holiday 2026-10-05 of works was inserted.',
  ]);
});

it.each([
  [
    'DELETE FROM past_changes',
    'The note of a later change 2026-10 of Sample Worker (00002) was removed.',
  ],
  ['UPDATE periods SET settled = 1000', 'The approval and lock 2026-10 of works was changed.'],
  [
    'UPDATE periods SET approved_by = gen_random_uuid()',
    'The approval and lock 2026-10 of works was changed.',
  ],
  [
    "UPDATE people SET employee_number = '7' WHERE site = 'works'",
    'The directory entry of Sample Worker (7) was changed.',
  ],
  ['DELETE FROM seals WHERE number = 2', 'The stored copy of seal 2 was removed.'],
])('after "%s", says: %s', async (statement, message) => {
  await service.tamper(statement);
  expect(await messages()).toContain(message);
});

it('names figures that were stored under a month that is not locked', async () => {
  await service.tamper(
    "INSERT INTO frozen_sheets SELECT 'other', month, person_id, name, NULL, NULL, days FROM frozen_sheets",
  );
  expect(await messages()).toContain('Seal of the locked month other/2026-10 was removed.');
});

it.each([
  [
    'changed',
    "UPDATE holidays SET name = 'Other'",
    { add: [{ date: '2026-12-25', name: 'Yule' }] },
  ],
  ['removed', 'DELETE FROM holidays', { add: [{ date: '2026-12-25', name: 'Christmas' }] }],
  [
    'inserted',
    "INSERT INTO holidays VALUES ('works', '2026-12-24', 'Eve')",
    { remove: ['2026-12-24'] },
  ],
])('remembers that a row was %s, though HR saves it again', async (problem, statement, json) => {
  await service.tamper(statement);
  expect((await changeHolidays(json)).status).toBeLessThan(300);
  expect(await messages()).toEqual([
    expect.stringContaining(
      `was ${problem} before 2026-11-02T10:00:00.000Z, when Muster wrote it again.`,
    ),
  ]);
});

it('does not sign a change that was left for a coming transaction', async () => {
  await service.tamper(
    "INSERT INTO holidays VALUES ('works', '2026-11-05', 'Invented')",
    `INSERT INTO captured_changes (transaction, table_name, after)
     SELECT txid_current() + ahead, 'holidays', to_jsonb(h)
     FROM holidays h, generate_series(1, 5000) ahead WHERE name = 'Invented'`,
  );
  await changeHolidays({ add: [{ date: '2026-12-26', name: 'Boxing Day' }] });
  expect(await messages()).toEqual(['The holiday 2026-11-05 of works was inserted.']);
});

it('notices a row that was put back along with its history, once a seal covers the change', async () => {
  const rolledBack = ['holidays', 'sites', 'row_history', 'log_links', 'log_heads', 'audit_log'];
  await changeHolidays({ remove: ['2026-12-25'] });
  await link();
  service.clock.set('2026-11-03T00:05:00Z');
  await sealToday(service.context);
  service.clock.set('2026-11-02T10:00:00Z');
  await restore('kept', rolledBack);
  expect(await messages()).toContain('Entries of the row history that seal 3 covers were removed.');
});

it.each([
  ['stays', '', 'Entries of the row history that seal 3 covers were removed.'],
  [
    'is broken',
    'x',
    'The head of the chain of the row history was not intact when seal 3 was made.',
  ],
])('seals the entries that wait for their link, while the head %s', async (_, damage, message) => {
  const { context } = service;
  await service.tamper(`UPDATE log_heads SET signature = signature || '${damage}'`);
  await db.transaction(async (tx) => {
    // It has no entry, so it is never linked.
    await tx.execute("INSERT INTO log_links VALUES ('row_history', 9000, 'x')");
    await sealChains(tx, context, { kind: 'daily', subject: '2026-11-02' });
  });
  await service.tamper(
    'DELETE FROM log_links WHERE position = 9000',
    `UPDATE log_heads SET signature = left(signature, 43)`,
  );
  expect(await messages()).toEqual([message]);
});

it('keeps no copy of a holiday that was added by SQL and taken out again', async () => {
  const holidayOn = async () =>
    (await worker.get('/timesheets/me?filter[month]=2026-11')).attributes.days.at(-1).holiday;
  await service.tamper("INSERT INTO holidays VALUES ('works', '2026-11-30', 'Invented')");
  expect(await holidayOn()).toBe('Invented');
  await service.tamper("DELETE FROM holidays WHERE name = 'Invented'");
  expect(await holidayOn()).toBeNull();
});

it('locks no month with an altered holiday, and keeps the name of whoever locked one', async () => {
  await service.tamper("INSERT INTO holidays VALUES ('works', '2026-09-30', 'Invented')");
  await expect(closeMonth(hr, 'works', '2026-09')).rejects.toThrow(
    'The holiday 2026-09-30 of works was inserted.',
  );
  await hr.change({ name: 'Renamed Clerk' });
  const { approved, locked } = (await hr.get('/sites/works/months/2026-10')).attributes;
  expect([approved.name, locked.name]).toEqual([hr.name, hr.name]);
});

it.skipIf(!testServers)(
  'is intact again once a corrected interval is put back by hand',
  async () => {
    const shift = (sign) =>
      db.transaction(async (tx) => {
        await tx.execute("SET LOCAL muster.capture = 'off'");
        await tx.execute("SET LOCAL application_name = 'psql'");
        await tx.execute(`UPDATE intervals SET out_at = out_at ${sign} interval '1 hour'`);
      });
    await shift('+');
    expect(await messages()).toHaveLength(1);
    await shift('-');
    expect(await messages()).toEqual([]);
  },
);

it('keeps nothing readable of a deleted row', async () => {
  await changeHolidays({ remove: ['2026-12-25'] });
  const entries = await db.query("SELECT e::text FROM row_history e WHERE table_name = 'holidays'");
  expect(entries).toHaveLength(2);
  expect(JSON.stringify(entries)).not.toMatch(/Christmas|12-25/);
  expect(await messages()).toEqual([]);
});

it('goes through more rows than one step takes, and sums up an emptied table', async () => {
  const rows = Array.from({ length: 2100 }, (_, minutes) => ({
    id: randomUUID(),
    personId: worker.id,
    date: new Date('2026-11-02'),
    minutes,
    reason: 'Sample',
    enteredBy: hr.id,
    enteredAt: new Date(0),
  }));
  await db.transaction((tx) => tx.prisma.balanceEntry.createMany({ data: rows }));
  expect(await messages()).toEqual([]);
  const last = rows
    .map(({ id }) => id)
    .sort()
    .at(-1);
  await service.tamper(`UPDATE balance_entries SET minutes = -1 WHERE id = '${last}'`);
  expect(await messages()).toEqual([
    `The balance entry ${last} of Sample Worker (00002) was changed.`,
  ]);

  await service.tamper('DELETE FROM balance_entries');
  const found = await messages();
  const more = found.map((message) => Number(/(\d+) more rows/.exec(message)?.[1] ?? 0));
  expect(found.length).toBeLessThan(400);
  expect(more.reduce((sum, count) => sum + count, found.length)).toBe(2100);
});

it('refuses a cursor that it did not give', async () => {
  for (const cursor of [
    'nothing',
    'holidays:works never',
    'audit_log.links:x',
    'seal:x',
    'person:1',
  ]) {
    expect((await hr.get(`/verification?page[after]=${cursor}`)).status, cursor).toBe(400);
  }
});

it.skipIf(!testServers)("refuses the service's own write outside a transaction", async () => {
  await expect(db.execute('DELETE FROM holidays')).rejects.toThrow('The table holidays is tracked');
});

it.skipIf(!testServers)('does not take altered rows in again at the next start', async () => {
  await service.tamper(
    "INSERT INTO holidays VALUES ('works', '2026-11-05', 'Invented')",
    ...['row_history', 'log_links', 'log_heads', 'audit_log'].map((name) => `DELETE FROM ${name}`),
    "DELETE FROM data_keys WHERE purpose = 'log-chains'",
  );
  await service.addReplica();
  expect(await db.query('SELECT log FROM log_heads')).toEqual([]);
  expect(await messages()).toContain('The head of the chain of the row history was removed.');
});
