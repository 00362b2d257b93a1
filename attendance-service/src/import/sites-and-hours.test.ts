import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { importAt, sheetOf, workedIn } from '../../test/imports.ts';
import { closeMonth, grant } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';

const NOW = '2026-11-02T12:00:00Z';
let service;
beforeAll(async () => {
  service = await startTestService(NOW);
  await service.addSite('berlin', { timeZone: 'Europe/Berlin' });
  await service.addSite('new-york', { timeZone: 'America/New_York' });
});
afterAll(() => service.close());

const staff = (site = 'berlin') => service.addPerson({ site });
const post = importAt(() => service, 'berlin');
const send = async (...given) => (await post(...given)).attributes;
const shifts = (person, ...rows) => sheetOf(person, 'Date,In,Out', rows);
const recordOf = async (person) =>
  (await person.get('/attendances/me')).body.data.map(({ attributes }) => attributes).reverse();

async function changeAt(at, person, fields) {
  service.clock.set(at);
  await person.change(fields);
  service.clock.set(NOW);
}

describe("a company's file", () => {
  it("books each row at its person's site on that day, and in its zone", async () => {
    const person = await staff('new-york');
    await changeAt('2026-06-10T12:00Z', person, { site: 'berlin' });
    const report = await send(shifts(person, '2026-06-01,09:00,17:00', '2026-06-15,09:00,17:00'));
    expect(report).toMatchObject({
      people: [{ sites: ['new-york', 'berlin'] }],
      shifts: [{ timeZone: 'America/New_York' }, { timeZone: 'Europe/Berlin' }],
      notes: [expect.stringContaining('new-york')],
    });
    expect(await recordOf(person)).toMatchObject([
      { site: 'new-york', inAt: '2026-06-01T13:00:00.000Z' },
      { site: 'berlin', inAt: '2026-06-15T07:00:00.000Z' },
    ]);
  });

  it('needs a site only for those who have none', async () => {
    const [placed, siteless] = [await staff(), await staff(null)];
    const file = `${shifts(placed, '2026-06-01,09:00,17:00')}\n${siteless.employeeNumber},2026-06-01,09:00,17:00`;
    expect(await send(file, 'site=')).toMatchObject({
      added: 2,
      errors: [{ row: 3, message: expect.stringContaining('has no site') }],
    });
    await send(file, 'site=new-york');
    expect(await recordOf(siteless)).toMatchObject([{ site: 'new-york', minutes: 480 }]);
  });

  it('refuses a locked day whichever site is chosen, and points to a correction', async () => {
    await service.addSite('oslo', { timeZone: 'Europe/Oslo' });
    const [person, visitor] = [await staff('oslo'), await staff(null)];
    await send(shifts(person, '2026-05-31,22:00,'));
    await send(shifts(visitor, '2026-05-04,13:00,17:00'), 'site=oslo');
    const hr = await service.addPerson({ roles: ['hr'] });
    const [{ id: intervalId }] = (await person.get('/attendances/me')).body.data;
    await grant(hr, person, 'corrections', { intervalId, outAt: '2026-06-01T06:00' });
    await closeMonth(hr, 'oslo', '2026-05');

    const locked = {
      added: 0,
      errors: [{ message: expect.stringMatching(/2026-05 is locked.*correction/) }],
    };
    expect(await send(shifts(person, '2026-05-04,09:00,17:00'))).toMatchObject({
      ...locked,
      remedies: [{ row: 2, personId: person.id, date: '2026-05-04' }],
    });
    expect(await send(shifts(visitor, '2026-05-04,08:00,12:00'))).toMatchObject(locked);
    // The night's real check-out comes with the next month's file.
    expect(await send(shifts(person, '2026-06-01,,06:20'))).toMatchObject({
      errors: [{ message: expect.stringMatching(/shift of 2026-05-31.*correction/) }],
      remedies: [{ intervalId }],
    });
  });
});

describe('the preview', () => {
  it('shows what each timesheet then gains, after rounding and deducted breaks', async () => {
    const rules = {
      roundingMinutes: 15,
      automaticBreaks: true,
      breaks: [{ afterMinutes: 360, minutes: 30 }],
      dailyOvertime: 480,
      night: '22:00-06:00',
    };
    await service.addSite('mill', { timeZone: 'Europe/Berlin', ...rules });
    const person = await staff('mill');
    await send(shifts(person, '2026-06-01,08:00,12:00'));
    const file = shifts(
      person,
      '2026-06-01,12:00,15:00',
      '2026-06-02,13:04,23:09',
      '2024-01-08,08:00,09:00',
    );
    const gain = { workedMinutes: 150 + 585 + 60, overtimeMinutes: 105, nightMinutes: 75 };
    const preview = await send(file, 'dryRun=true');
    expect(preview).toMatchObject({
      ...gain,
      importId: null,
      people: [
        { ...gain, personId: person.id, from: '2024-01-08', to: '2026-06-02', shiftCount: 3 },
      ],
    });
    expect((await send(file)).people).toEqual(preview.people);
    expect(await workedIn(person, '2026-06')).toEqual({ '06-01': 240 + 150, '06-02': 585 });
  });

  it("sets apart a long shift, a day worker's night and a day after leaving", async () => {
    const person = await staff();
    const days = [1, 2, 3].map((day) => `2026-06-0${day},08:00,17:00`);
    const file = shifts(
      person,
      ...days,
      '2026-06-04,06:00,21:30',
      '2026-06-05,21:00,05:00',
      '2026-06-22,08:00,17:00',
    );
    await changeAt('2026-06-15T12:00Z', person, { active: false });
    expect(await send(file, 'dryRun=true')).toMatchObject({
      shiftCount: 6,
      warningCount: 3,
      warnings: [
        {
          row: 5,
          kind: 'long-shift',
          name: person.name,
          message: '2026-06-04 06:00 to 21:30 lasts 15 h 30 min.',
        },
        { row: 6, kind: 'night-shift' },
        { row: 7, kind: 'not-employed' },
      ],
    });
  });

  it('finds nothing unusual in the nights of a night worker', async () => {
    const nights = [1, 2, 3].map((day) => `2026-06-0${day},19:00,07:15`);
    expect((await send(shifts(await staff(), ...nights))).warnings).toEqual([]);
  });
});
