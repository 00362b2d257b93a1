// Files as clocks and earlier systems write them give the hours that were worked, or a question.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { clockLog, importAt, sheetOf, workedIn } from '../../test/imports.ts';
import { startTestService } from '../../test/setup.ts';

let service;
beforeAll(async () => {
  service = await startTestService('2026-11-02T12:00:00Z');
  await service.addSite('berlin', { timeZone: 'Europe/Berlin' });
});
afterAll(() => service.close());

const staff = (fields = {}) => service.addPerson({ site: 'berlin', ...fields });
const post = importAt(() => service, 'berlin');
const send = async (...given) => (await post(...given)).attributes;
const june = (person) => workedIn(person, '2026-06');
const refusal = (row, words) => ({ row, message: expect.stringContaining(words) });
const questionOf = async (...given) => (await post(...given)).body.errors[0];
const inDoubt = ({ meta }) =>
  meta.source.columns.flatMap((each) => (each.inDoubt ? each.header : []));
const daily = (days, times) => days.flatMap((day) => times.map((time) => `06-0${day} ${time}`));

describe('a clock that records no direction', () => {
  it('loses only the shift whose tap is missing', async () => {
    const person = await staff();
    const log = clockLog(person, daily([1, 2, 3, 4, 5], ['08:00', '17:00']).toSpliced(2, 1));
    expect(await send(log, 'alternate=true')).toMatchObject({
      workedMinutes: 4 * 540,
      warnings: [{ row: 3, kind: 'no-check-out', message: expect.stringContaining('06-02 17:00') }],
    });
    expect(await june(person)).toEqual({
      '06-01': 540,
      '06-02': 0,
      '06-03': 540,
      '06-04': 540,
      '06-05': 540,
    });
  });

  it.for([0, 255])('stops once where every state is %i, and saves nothing', async (state) => {
    const person = await staff();
    const log = clockLog(person, daily([1, 2], ['08:50', '18:10']), state);
    expect(await questionOf(log)).toMatchObject({
      code: 'directions_unclear',
      meta: { choices: ['alternate', 'as-written'] },
    });
    await send(log, 'directions=alternate');
    expect(await june(person)).toEqual({ '06-01': 560, '06-02': 560 });
  });

  it("completes last month's night, and takes a repeated tap as a double however often it comes", async () => {
    const person = await staff();
    await send(clockLog(person, ['05-30 22:00', '05-31 06:00', '05-31 22:00']), 'alternate=true');
    const next = clockLog(person, ['06-01 06:00', '06-01 06:03', '06-01 22:00', '06-02 06:00']);
    expect(await send(next, 'alternate=true')).toMatchObject({
      added: 3,
      merged: 1,
      workedMinutes: 960,
      warnings: [],
    });
    expect(await send(next, 'alternate=true')).toMatchObject({ added: 0, merged: 1, refused: 0 });
    expect(await workedIn(person, '2026-05')).toEqual({ '05-30': 480, '05-31': 480 });
  });

  it("pairs by the person's schedule", async () => {
    const person = await staff();
    const pattern = { kind: 'rotating', days: [{ start: '18:00', end: '06:00' }] };
    const schedules = [
      {
        name: 'Nights',
        pattern,
        validFrom: '2026-05-01',
        cycleStart: '2026-05-01',
        people: [person.employeeNumber],
      },
    ];
    const log = clockLog(person, daily([1, 2, 3], ['06:00', '18:00']).slice(0, 5));
    const kinds = async (query) => (await send(log, query)).warnings.map(({ kind }) => kind);
    expect(await kinds('alternate=true&dryRun=true')).toContain('unclear-pairing');
    expect((await service.operator.post('/operator/apply', { json: { schedules } })).status).toBe(
      200,
    );
    expect(await kinds('alternate=true')).toEqual(['no-check-out']);
    expect(
      (await person.get('/attendances/me')).body.data.map(({ attributes }) =>
        attributes.inAt.slice(11, 16),
      ),
    ).toEqual(['16:00', '16:00', '04:00']);
  });

  it('names a damaged row, and keeps the shifts around it', async () => {
    const person = await staff();
    const day = (date) =>
      clockLog(person, [`${date} 08:00`], 0) + clockLog(person, [`${date} 16:00`], 1);
    const { errors } = await send(`${day('06-01')}${'\0'.repeat(512)}\r\n${day('06-02')}`);
    expect(errors).toMatchObject([{ row: 3 }]);
    expect(await june(person)).toEqual({ '06-01': 480, '06-02': 480 });
  });
});

it('warns of a break that runs to the check-out, also in a later file', async () => {
  const person = await staff();
  const warningsOf = async (...rows) =>
    (await send(sheetOf(person, 'Time,Direction', rows))).warnings;
  const day = (date) =>
    ['08:00,in', '12:00,break start', '17:00,out'].map((row) => `${date} ${row}`);
  expect(await warningsOf(...day('2026-06-01'))).toMatchObject([{ kind: 'no-break-end' }]);
  await warningsOf(...day('2026-06-02').slice(0, 2));
  expect(await warningsOf(day('2026-06-02')[2])).toMatchObject([{ kind: 'no-break-end' }]);
});

describe('numbered directions', () => {
  const fileOf = ({ employeeNumber }, header, codes) =>
    [
      `No\tEnNo\t${header}\tDateTime`,
      ...['08:00', '17:00'].map(
        (time, index) => `${index}\t${employeeNumber}\t${codes[index]}\t2026/06/01 ${time}`,
      ),
    ].join('\n');

  it.for([
    ['INOUT', 0, 1],
    ['Log Type', 1, 0],
    ['IOMd', 1, 2],
  ])('are read in %s as %i and %i, where the times bear it out', async ([header, ...codes]) => {
    expect(await send(fileOf(await staff(), header, codes))).toMatchObject({
      workedMinutes: 540,
      notes: [expect.stringContaining(`direction ${codes[0]} is read as a check-in`)],
    });
  });

  it('are a question where the times do not', async () => {
    const file = sheetOf(await staff(), 'Time,INOUT', ['2026-06-01 06:00,1', '2026-06-01 22:00,0']);
    expect((await questionOf(file)).meta.choices).toContain('0-is-in');
    expect(await send(file, 'directions=0-is-in')).toMatchObject({ added: 1, workedMinutes: 0 });
  });
});

describe('a row for each shift', () => {
  it('reads the date of its end', async () => {
    const person = await staff();
    const { warnings, errors } = await send(
      sheetOf(person, 'Start Date,Start Time,End Date,End Time', [
        '2026-06-01,09:00,2026-06-01,17:30',
        '2026-06-03,08:00,2026-06-04,09:00',
        '2026-06-08,22:00,2026-06-08,06:00',
        '2026-06-10,08:00,2026-07-10,16:00',
        '2026-06-15,00:00,2026-06-16,00:00',
      ]),
    );
    expect(await june(person)).toEqual({ '06-01': 510, '06-03': 1500, '06-15': 1440 });
    expect(warnings).toContainEqual(expect.objectContaining({ row: 3, kind: 'long-shift' }));
    expect(errors).toEqual([refusal(4, 'not after the check-in'), refusal(5, 'at most 48 hours')]);
  });

  it.for([
    ['Time In,Lunch Out,Lunch In,Time Out', '08:00,12:00,13:00,17:00'],
    ['In,Break In,Break Out,Out', '22:00,01:30,02:30,07:00'],
    ['In,Break Start,Break End,Meal Start,Meal End,Out', '08:00,15:00,15:15,12:00,12:45,17:00'],
    ['In 1,Out 1,In 2,Out 2', '08:00,12:00,13:00,17:00'],
    ['Kommen,Gehen,Pause', '08:00,17:00,1:00'],
    ['Kommen,Gehen,Pause', '08:00,16:30,30'],
    ['Kommen,Gehen,Pause', '08:00,16:45,"0,75"'],
    ['Entrada,Salida,Pausa', '08:00,17:00,60'],
    ['In 1,Out 1,In 2,Out 2', '20:00,23:45,00:15,04:30'],
    ['In,Out,Break', '08:00,17:15,1h 15m'],
    ['In,Out,Break (min)', '08:00,16:02,2'],
    ['In,Out,Break (hours),Total hours', '08:00,16:18,0.3,8:00'],
    ['In,Lunch Out,Lunch In,Out,Break', '08:00,-,-,16:00,0:00'],
  ])('does not pay the break in %s: %s', async ([header, times]) => {
    const person = await staff();
    const report = await send(sheetOf(person, `Date,${header}`, [`2026-06-01,${times}`]));
    expect(report).toMatchObject({ refused: 0, workedMinutes: 480 });
    expect(await june(person)).toEqual({ '06-01': 480 });
  });

  it('is refused whole where its break makes no sense', async () => {
    const rows = ['12:00,,', '18:00,19:00,', '12:00,13:00,30', ',,600', ',,soon'].map(
      (pause, day) => `2026-06-0${day + 1},08:00,17:00,${pause}`,
    );
    expect(
      await send(sheetOf(await staff(), 'Date,In,Out,Lunch Out,Lunch In,Break (min)', rows)),
    ).toMatchObject({
      added: 0,
      errors: [
        'lacks its start or its end',
        'within the shift',
        'its length is 30',
        'within the shift',
        'not the length',
      ].map((words, index) => refusal(index + 2, words)),
    });
  });

  it('is refused where its two stretches overlap', async () => {
    const rows = ['2026-06-01,08:00,13:00,12:55,17:00', '2026-06-03,13:00,17:00,08:00,12:00'];
    expect(await send(sheetOf(await staff(), 'Date,In 1,Out 1,In 2,Out 2', rows))).toMatchObject({
      added: 0,
      errors: [2, 3].map((row) => refusal(row, 'before the end of the first')),
    });
  });

  it('notes where its own total is not what its times make', async () => {
    const rows = ['17:00,,8.00', '17:00,60,8:00', '16:10,,8', ',,8', '17:00,,7:30'].map(
      (rest, day) => `2026-06-0${day + 1},08:00,${rest}`,
    );
    const { notes } = await send(sheetOf(await staff(), 'Date,In,Out,Pause,Total Hours', rows));
    expect(notes[0]).toMatch(/^Row 2 gives a total of 8 h 0 min, .* 9 h 0 min. In all, 2 rows/);
    const other = sheetOf(await staff(), 'Date,In,Out,Hours,Hours,Total', [
      '2026-06-01,08:00,16:00,6,2,160',
    ]);
    expect(await send(other)).toMatchObject({ added: 2, notes: [] });
  });

  it('makes no punch of the hours that a day of leave is worth', async () => {
    const file = sheetOf(await staff(), 'Datum,Kommen,Gehen,Zeit', ['2026-06-01,,,8:00']);
    expect(await send(file)).toMatchObject({ added: 0, refused: 1 });
  });

  it('takes 24:00 and 30:00 as the next day', async () => {
    const person = await staff();
    const hours = (value) => ({ value: value / 24, format: '[h]:mm' });
    const row = (date, from, to) => [person.employeeNumber, date, hours(from), hours(to)];
    const rows = [
      row('2026-06-01', 16, 24),
      row('2026-06-03', 22, 30),
      row('2026-06-05', 24.5, 26),
    ];
    await send(await writeXlsx([['Badge', 'Date', 'In', 'Out'], ...rows]).toBuffer());
    expect(await june(person)).toEqual({ '06-01': 480, '06-03': 480, '06-06': 90 });
  });
});

describe('a column that would change the hours is a question', () => {
  it.for([
    ['Date,In,Out,Pause', '2026-06-01,08:00,17:00,0.30'],
    ['Date,In,Out,Coffee break', '2026-06-01,08:00,17:00,15'],
    ['Date,In,Out,Unpaid (mins)', '2026-06-01,08:00,17:00,60'],
    ['Date,In,Out,Deduction', '2026-06-01,08:00,17:00,60'],
    ['Date,In,Out,Rest', '2026-06-01,08:00,17:00,60'],
    ['Date,In,Out,In 3', '2026-06-01,08:00,12:00,13:00'],
    ['Date,In,Out,Overtime Out', '2026-06-01,08:00,17:00,20:00'],
    ['Date,In,Out,Status', '2026-06-01,08:00,17:00,Rejected'],
    ['Date,In,Out,Time zone', '2026-06-01,08:00,17:00,Asia/Tokyo'],
    ['Time,Direction,New State', '2026-06-01 08:00,in,C/Out'],
    ['Time,Direction,Break', '2026-06-01 08:00,in,30'],
  ])('in %s, until it is ignored by hand', async ([header, row]) => {
    const [file, last] = [sheetOf(await staff(), header, [row]), header.split(',').at(-1)];
    expect(inDoubt(await questionOf(file))).toEqual([last]);
    expect(await send(file, `map=${encodeURIComponent(`${last}=`)}`)).toMatchObject({ refused: 0 });
  });

  it('but one that follows from the punches is not', async () => {
    const person = await staff({ name: 'Ida Sample' });
    const header =
      'Employee,Day,Date,On duty,Off duty,In,Out,Late,Work Time,Department,Verify Type';
    const row = 'Ida Sample,Mon,2026-06-01,09:00,17:00,09:02,17:10,00:02,08:08,Sales,Card';
    expect(await send(sheetOf(person, header, [row]))).toMatchObject({ workedMinutes: 488 });
  });
});

describe('whom a row is about', () => {
  it('is asked where two numbers differ, and the name must agree', async () => {
    const [meant, other] = [
      await staff({ name: 'Una Sample' }),
      await staff({ name: 'Ove Sample' }),
    ];
    const file = `Emp No.,AC-No.,Name,Date,Clock In,Clock Out\n${other.employeeNumber},${meant.employeeNumber},Una Sample,15/06/2026,09:02,17:10`;
    expect(inDoubt(await questionOf(file))).toEqual(['Emp No.', 'AC-No.']);
    expect((await send(file, 'map=Emp No.%3DemployeeNumber')).errors).toEqual([
      refusal(2, 'belongs to "Ove Sample"'),
    ]);
    await send(file, 'map=AC-No.%3DemployeeNumber');
    expect([await june(meant), await june(other)]).toEqual([{ '06-15': 488 }, {}]);
  });

  it('is not found by a number that may have lost its thousands', async () => {
    await staff({ employeeNumber: '812' });
    const rows = ['812.000', '812.0', '８１２'].map(
      (number, day) => `${number},2026-06-0${day + 1},08:00,16:00`,
    );
    expect(await send(['Badge,Date,In,Out', ...rows].join('\n'))).toMatchObject({
      shiftCount: 2,
      errors: [refusal(2, 'Nobody has')],
    });
  });

  it('is pointed out where the number could have lost its zeros', async () => {
    const [bare, padded] = [
      await staff({ employeeNumber: '813' }),
      await staff({ employeeNumber: '00813' }),
    ];
    const day = (person) => send(sheetOf(person, 'Date,In,Out', ['2026-06-01,08:00,16:00']));
    expect((await day(bare)).notes).toEqual([expect.stringContaining('who has "00813"')]);
    expect((await day(padded)).notes).toEqual([]);
  });

  it('allows for the ways in which a name is written', async () => {
    const person = await staff({ name: 'Jürgen Müller-Weiß' });
    const names = [
      '"MUELLER-WEISS, Juergen"',
      'J. Muller',
      'JurgenMul',
      '4711',
      'Jogi',
      'Pia Nobody',
    ];
    const rows = names.map((name, day) => `${name},2026-06-0${day + 1},08:00,16:00`);
    expect(await send(sheetOf(person, 'Name,Date,In,Out', rows))).toMatchObject({
      shiftCount: 5,
      warnings: [{ row: 6, kind: 'other-name' }],
      errors: [refusal(7, 'names "Pia Nobody"')],
    });
  });
});
