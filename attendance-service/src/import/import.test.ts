import { readFileSync } from 'node:fs';
import { ACR } from '@muster/token-guard';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { startTestService } from '../../test/setup.ts';

const NOW = '2026-11-02T12:00:00Z';
const attlog = readFileSync(new URL('fixtures/1_attlog.dat', import.meta.url));

let service;
beforeAll(async () => {
  service = await startTestService(NOW);
  await service.addSite('berlin', { timeZone: 'Europe/Berlin' });
});
afterAll(() => service.close());

const staff = (fields = {}) => service.addPerson({ site: 'berlin', ...fields });
const post = (body, query = '', site = 'berlin') =>
  service.operator.post(`/operator/imports/punches?site=${site}&${query}`, { body });
const send = async (...given) => (await post(...given)).attributes;
const csvOf = ({ employeeNumber }, lines) =>
  ['employeeNumber,time,direction', ...lines.map((line) => `${employeeNumber},${line}`)].join('\n');
const recordOf = async (person) =>
  (await person.get('/attendances/me')).body.data.map(({ attributes }) => attributes).reverse();
const minutesOf = async (person) => (await recordOf(person)).map(({ minutes }) => minutes);
const refusal = (row, words) => ({ row, message: expect.stringContaining(words) });

describe("a clock's log", () => {
  it('is previewed, sorted, merged, labelled, and never doubled', async () => {
    const [ada, bo] = [
      await staff({ employeeNumber: '00123' }),
      await staff({ employeeNumber: '00124' }),
    ];
    const expected = { added: 4, merged: 1, errors: [refusal(5, 'The clock was probably reset')] };
    const preview = await send(attlog, 'dryRun=true');
    expect(preview).toMatchObject({ ...expected, saved: false, source: { format: 'attlog' } });
    expect(preview.shifts[0]).toMatchObject({ name: ada.name, inAt: '2026-03-02T07:00:00.000Z' });
    expect(await recordOf(ada)).toEqual([]);

    expect(await send(attlog)).toMatchObject({ ...expected, saved: true });
    expect(await send(attlog)).toMatchObject({ added: 0, duplicates: 4, refused: 1 });
    const noProof = { source: 'import', acr: null, amr: [], authTime: null };
    expect(await recordOf(ada)).toMatchObject([
      { date: '2026-03-02', minutes: 510, in: noProof, out: noProof },
    ]);
    expect(await recordOf(bo)).toMatchObject([{ date: '2026-03-02', minutes: 480 }]);

    const dressed = `Clock export\r\n\r\n${attlog}Total\t\t6\r\n`;
    expect(await send(dressed)).toMatchObject({ duplicates: 4, errors: [{ row: 7 }] });
  });

  it('does not choose between two people whose numbers differ only in zeros', async () => {
    const [short] = [
      await staff({ employeeNumber: '777' }),
      await staff({ employeeNumber: '0777' }),
    ];
    const log = await send('777\t2026-03-02 08:00:00\t1\t0\t1\t0\n');
    expect(log.errors).toEqual([refusal(1, 'could be the employee number')]);
    expect((await send(csvOf(short, ['2026-03-02 08:00,in']))).added).toBe(1);
  });

  it('pairs the taps where nobody pressed a key', async () => {
    const person = await staff();
    const log = ['08:00:00', '08:00:09', '12:00:00', '13:00:00', '15:00:00']
      .map((time) => `${person.employeeNumber}\t2026-03-02 ${time}\t1\t255\t1\t0`)
      .join('\n');
    expect((await post(log)).code).toBe('directions_unclear');
    expect((await send(log, 'directions=as-written')).refused).toBe(5);
    expect(await send(log, 'alternate=true')).toMatchObject({ added: 4, merged: 1 });
    expect((await send(log, 'alternate=true')).added).toBe(0);
    expect(await minutesOf(person)).toEqual([240, 120]);
  });
});

describe('a sheet of punches', () => {
  it('reports each bad row while the rest goes in', async () => {
    const person = await staff();
    const lines = [
      '2026-02-30 08:00,in',
      '2026-03-29 02:30,in',
      '2026-10-25 02:30,in',
      '2027-01-01 08:00,in',
      '2026-03-03 08:00,1',
      '2026-03-04 17:00,out',
      '2026-03-05T08:00+01:00,IN',
      '2026-03-05T08:00Z,Out',
    ];
    const { errors } = await send(`${csvOf(person, lines)}\n99999,2026-03-05 08:00,in`);
    expect(errors).toEqual([
      refusal(2, 'no such date exists'),
      refusal(3, 'the clocks skipped that hour'),
      refusal(4, 'occurs twice in Europe/Berlin'),
      refusal(5, 'in the future'),
      refusal(6, '"1" is neither in nor out'),
      refusal(7, 'No check-in is open'),
      refusal(10, 'Nobody has the employee number "99999"'),
    ]);
    expect(await minutesOf(person)).toEqual([60]);
  });

  it('asks about a date or an hour that could be either, and takes the answer', async () => {
    const person = await staff();
    const dates = csvOf(person, ['03/04/2026 08:00,in', '03/04/2026 09:00,out']);
    const asked = await post(dates);
    expect([asked.status, asked.code]).toEqual([422, 'date_order_unclear']);
    await send(dates, 'dateOrder=mdy');
    await send(
      csvOf(person, ['2026-10-24 22:30,in', '2026-10-25 02:30,out']),
      'repeatedHour=second',
    );
    expect(await recordOf(person)).toMatchObject([{ date: '2026-03-04' }, { minutes: 300 }]);
  });

  it('reads a row for each shift, with a night shift and days off', async () => {
    const person = await staff();
    const number = Number(person.employeeNumber);
    const sheet = `Zeiten März\n\nPers.-Nr.;Datum;Kommen;Gehen\n${number};02.03.2026;22:00;06:00\n${number};03.03.2026;;\n${number};04.03.2026;8.30;12.00`;
    expect(await send(Buffer.from(sheet, 'latin1'))).toMatchObject({ added: 4, refused: 0 });
    expect(await minutesOf(person)).toEqual([480, 210]);
  });

  it('skips days off, and drops no shift of 24 hours unsaid', async () => {
    const { employeeNumber } = await staff();
    const rows = ['-,-', '00:00,00:00', '08:00,08:00'].map(
      (times, day) => `${employeeNumber},2026-03-0${day + 2},${times}`,
    );
    expect(await send(['employeeNumber,date,in,out', ...rows].join('\n'))).toMatchObject({
      added: 0,
      errors: [refusal(4, 'ends when it starts')],
    });
  });

  it("takes a shift's row whole or not at all", async () => {
    const person = await staff();
    await send(csvOf(person, ['2026-03-07 09:00,in', '2026-03-07 17:00,out']));
    const rows = [
      '2026-03-02,08:00,25:99',
      '2026-03-03,06:00,23:00',
      '2026-03-04,08:00,2026-03-03 17:00',
      '2026-03-05,08:00,16:00',
      '2026-03-05,12:00,20:00',
      '2026-03-07,08:00,17:00',
      '2026-03-09,08:00,-',
    ].map((row) => `${person.employeeNumber},${row}`);
    expect((await send(['employeeNumber,date,in,out', ...rows].join('\n'))).errors).toEqual([
      refusal(2, 'is not a date'),
      refusal(3, 'at most 16 hours'),
      refusal(4, 'not after the check-in'),
      refusal(6, 'another row'),
      refusal(7, 'already recorded'),
    ]);
    expect(await minutesOf(person)).toEqual([480, 480, null]);
  });

  it('tells a person called Sum from the sum below the table', async () => {
    const { employeeNumber } = await staff();
    const sheet = `Name,Badge,Time,Direction\nSum,${employeeNumber},2026-03-02 08:00,in\nSum,1,,`;
    expect(await send(sheet)).toMatchObject({ added: 1, refused: 0 });
  });

  it('reads XLSX, with breaks and columns mapped by hand', async () => {
    const person = await staff();
    const rows = [
      [8, 'in'],
      [12, 'break start'],
      [13, 'break end'],
      [17, 'out'],
    ].map(([hour, kind]) => [
      Number(person.employeeNumber),
      { value: new Date(Date.UTC(2026, 2, 2, hour)), format: 'dd/mm/yyyy hh:mm' },
      kind,
    ]);
    const file = await writeXlsx([['Who', 'Time', 'Direction'], ...rows]).toBuffer();
    expect((await post(file)).code).toBe('columns_unclear');
    await send(file, 'map=Who%3DemployeeNumber');
    expect(await recordOf(person)).toMatchObject([{ minutes: 480, breakMinutes: 60 }]);
  });
});

describe('beside what is on record', () => {
  it('invents no hours for a missing check-out, and lets a later file supply it', async () => {
    const person = await staff();
    const first = csvOf(person, [
      '2026-03-02 08:00,in',
      '2026-03-02 13:00,in',
      '2026-03-02 17:00,out',
      '2026-03-03 22:00,in',
    ]);
    expect((await send(first)).unfinished).toBe(2);
    expect(await minutesOf(person)).toEqual([null, 240, null]);
    await send(csvOf(person, ['2026-03-02 12:00,out', '2026-03-04 06:00,out']));
    expect(await minutesOf(person)).toEqual([240, 240, 480]);
  });

  it('refuses an overlap, and takes a shift that only touches', async () => {
    const person = await staff();
    await person.work('2026-04-01T08:00+02:00', '2026-04-01T12:00+02:00');
    service.clock.set(NOW);
    for (const [from, to] of [
      ['11:00', '14:00'],
      ['07:00', '09:00'],
      ['07:00', '13:00'],
      ['09:00', '10:00'],
    ]) {
      const { errors } = await send(
        csvOf(person, [`2026-04-01 ${from},in`, `2026-04-01 ${to},out`]),
      );
      expect(errors).toEqual([refusal(2, 'overlaps'), refusal(3, 'overlaps')]);
    }
    await send(csvOf(person, ['2026-04-01 12:00,in', '2026-04-01 14:00,out']));
    expect(await minutesOf(person)).toEqual([240, 120]);
  });

  it("leaves today's check-in open for the person to end", async () => {
    const person = await staff();
    await person.work('2026-10-01T08:00Z');
    service.clock.set(NOW);
    await send(csvOf(person, ['2026-11-02 08:00,in']));
    expect((await person.patch('/attendances/out')).attributes.minutes).toBe(300);
  });

  it('leaves a locked month untouched', async () => {
    await service.addSite('hk', { timeZone: 'Asia/Hong_Kong' });
    await service.tamper(
      "UPDATE sites SET locked_from = '2018-05-01', locked_to = '2018-05-31' WHERE key = 'hk'",
    );
    const person = await staff({ site: 'hk' });
    const lines = [
      '2018-05-31 22:00,in',
      '2018-06-01 02:00,out',
      '2018-06-01 07:00,in',
      '2018-06-01 09:00,out',
    ];
    const { errors } = await send(csvOf(person, lines), '', 'hk');
    expect(errors).toEqual([refusal(2, '2018-05 is locked'), refusal(3, '2018-05 is locked')]);
    expect(await recordOf(person)).toMatchObject([{ date: '2018-06-01', minutes: 120 }]);
  });

  it('adds each punch once when a file is sent several times at once', async () => {
    const person = await staff();
    const file = csvOf(person, ['2026-03-02 08:00,in', '2026-03-02 09:00,out']);
    const reports = await Promise.all([1, 2, 3].map(() => send(file)));
    expect(reports.map(({ added }) => added).sort()).toEqual([0, 0, 2]);
  });

  it('never counts a minute twice, whatever files follow each other', async () => {
    const punch = fc.tuple(
      fc.nat(60),
      fc.constantFrom('in', 'in', 'out', 'out', 'break start', 'break end'),
    );
    const files = fc.array(fc.array(punch, { minLength: 1, maxLength: 10 }), {
      minLength: 2,
      maxLength: 3,
    });
    const line = ([hoursAgo, kind]) =>
      `${new Date(Date.parse(NOW) - hoursAgo * 3_600_000).toISOString()},${kind}`;
    const property = fc.asyncProperty(files, async (given) => {
      const person = await staff();
      for (const file of given)
        expect((await post(csvOf(person, file.map(line)))).status).toBe(200);
      const record = await recordOf(person);
      record.slice(1).forEach(({ inAt }, index) => {
        expect(inAt >= (record[index].outAt ?? record[index].inAt)).toBe(true);
        expect(record[index].state).not.toBe('open');
      });
      for (const { minutes } of record) expect(minutes ?? 0).toBeGreaterThanOrEqual(0);
    });
    await fc.assert(property, { seed: 6, numRuns: 20 });
  });
});

describe('the route', () => {
  it('is for HR with a fresh proof, streams its progress, and is audited', async () => {
    const [hr, admin] = [await staff({ roles: ['hr'] }), await staff({ roles: ['admin'] })];
    const body = csvOf(admin, ['2026-03-02 08:00,in']);
    const path = '/imports/punches?site=Berlin';
    expect((await admin.post(path, { body })).status).toBe(403);
    expect((await hr.post(path, { body, claims: { acr: ACR.email } })).status).toBe(401);
    expect((await hr.post('/imports/punches?site=mars', { body })).code).toBe('unknown_site');

    const lines = async (file) => {
      const { text } = await hr.post(path, {
        body: file,
        headers: { accept: 'application/x-ndjson' },
      });
      return text
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    };
    const streamed = await lines(body);
    expect(streamed).toContainEqual({ meta: { progress: { stage: 'saving', done: 0, total: 1 } } });
    expect(streamed.at(-1).data.attributes.added).toBe(1);
    expect((await lines('employeeNumber,time,direction')).at(-1).errors[0].code).toBe('file_empty');
    const where = { action: 'punches.imported', actorId: hr.id };
    expect(await service.context.db.prisma.auditEntry.count({ where })).toBe(1);
  });
});

it('lets the planner know of the tables that it fills, or a check-in would read all of them', async () => {
  const days = Array.from({ length: 2000 }, (_, day) => new Date(Date.UTC(2019, 0, day)).toJSON());
  const lines = days.flatMap((day) =>
    ['08:00,in', '16:00,out'].map((punch) => `${day.slice(0, 10)} ${punch}`),
  );
  expect(await send(csvOf(await staff(), lines))).toMatchObject({ added: 4000 });
  const known = await service.context.db.query(
    "SELECT reltuples FROM pg_class WHERE oid IN ('facts'::regclass, 'intervals'::regclass)",
  );
  expect(known.map(({ reltuples }) => reltuples >= 2000)).toEqual([true, true]);
});
