import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { idOf, itemsOf } from '../test/payroll.ts';
import { startTestService } from '../test/setup.ts';
import { sweepOpenIntervals } from './punches/remind.ts';

let service, hr;
beforeAll(async () => {
  service = await startTestService();
  await service.addSite('berlin', { timeZone: 'Europe/Berlin' });
  hr = await service.addPerson({ roles: ['hr'] });
});
afterAll(() => service.close());

const speaking = (language, more) => ({ headers: { 'accept-language': language }, ...more });
const errorOf = ({ body }) => body.errors[0];
const staff = (fields) => service.addPerson({ site: 'berlin', ...fields });

describe('a refusal', () => {
  it('keeps its code, and is English unless the caller names a language that Muster has', async () => {
    const person = await staff({ locale: 'es' });
    const code = 'not_checked_in';
    expect(errorOf(await person.patch('/attendances/out', speaking('de')))).toMatchObject({
      code,
      detail: expect.stringMatching(/^Nicht eingestempelt\./),
    });
    for (const options of [{}, speaking(''), speaking('*'), speaking('la')]) {
      expect(errorOf(await person.patch('/attendances/out', options))).toMatchObject({
        code,
        detail: 'Not checked in. If a check-in or check-out was forgotten, ask for a correction.',
      });
    }
  });

  it('words the rule of a field', async () => {
    const json = { type: 'sick', from: '2026-06-02', to: '2026-06-01' };
    expect(errorOf(await hr.post('/requests/leave', speaking('es', { json })))).toMatchObject({
      source: { pointer: '/to' },
      detail: 'El último día no puede ser anterior al primero.',
    });
  });

  it.each([
    ['a stale proof', { auth_time: 1 }],
    ['an expired token', { exp: 1 }],
    ['a token for another scope', { scope: 'openid' }],
    ["a machine's token", { sid: undefined }],
  ])('of %s is translated, with the same challenge', async (_, claims) => {
    const english = await hr.get('/people', { claims });
    const german = await hr.get('/people', speaking('de', { claims }));
    expect(errorOf(german).code).toBe(errorOf(english).code);
    expect(errorOf(german).detail).toMatch(/Nachweis|Token/);
    expect(german.headers.get('www-authenticate')).toBe(english.headers.get('www-authenticate'));
  });

  it('of a month words its blockers too', async () => {
    const error = errorOf(await hr.post('/sites/berlin/months/2030-01/approve', speaking('id')));
    expect(error.code).toBe('period_blocked');
    expect(error.detail).toMatch(/^Bulan ini dapat ditutup/);
    expect(error.meta.blockers).toMatchObject([{ detail: error.detail }]);
  });
});

describe('mail', () => {
  it("is in each recipient's language, whoever caused it", async () => {
    const manager = await staff({ locale: 'de', name: 'Greta Beispiel' });
    const person = await staff({ locale: 'id', name: 'Budi Contoh', managerId: manager.id });
    const json = { inAt: '2026-03-01T14:00Z', outAt: '2026-03-01T16:00Z', reason: 'Lupa' };
    const id = idOf(await person.post('/requests/corrections', speaking('id', { json })));
    const asked = await service.mailbox.next(manager.email);
    expect(asked.subject).toBe('Korrekturantrag von Budi Contoh wartet auf Ihre Entscheidung');
    expect(asked.text).toContain('Beantragt: 01.03.2026, 15:00 bis 17:00 (Europe/Berlin).');

    await manager.post(`/requests/${id}/approve`, speaking('de'));
    const decided = await service.mailbox.next(person.email, /Pengajuan koreksi Anda disetujui/);
    expect(decided.text).toContain('Greta Beispiel telah menyetujui pengajuan ini.');
    expect(decided.text).toMatch(/1 Mar 2026,? 15.00 \S+ 17.00 \(Europe\/Berlin\)/);
  });

  it("is in the organisation's language for someone who has none", async () => {
    service.issuer.organisation.locale = 'es';
    onTestFinished(() => delete service.issuer.organisation.locale);
    const person = await staff();
    await person.work('2026-03-03T07:00:00Z');
    service.clock.set('2026-03-03T17:00:00Z');
    await sweepOpenIntervals(service.context);
    const { subject, text } = await service.mailbox.next(person.email);
    expect(subject).toBe('Aún no has fichado la salida');
    expect(text).toContain('3 mar 2026, 8:00 (Europe/Berlin)');
  });
});

describe('what is stored', () => {
  let leaver;
  beforeAll(async () => {
    leaver = await staff({ employeeNumber: '00777' });
    await hr.patch('/sites/berlin/holidays', { json: { add: [{ date: '2026-03-04' }] } });
    await leaver.work('2026-03-04T07:00:00Z', '2026-03-04T15:00:00Z');
    await hr.post('/attendances/attest', {
      json: { personId: leaver.id, kind: 'in', reason: 'Forgot the phone' },
    });
    service.issuer.publish({ type: 'person.deleted', sub: leaver.id });
    await service.context.directory.sync();
  });

  it("is shown in the caller's language where Muster wrote it", async () => {
    const sheet = async (options) => (await hr.get(`/timesheets/${leaver.id}`, options)).attributes;
    const holding = (name, holiday) => ({
      name,
      days: expect.arrayContaining([expect.objectContaining({ holiday })]),
    });
    expect(await sheet(speaking('de'))).toMatchObject(holding('Gelöschte Person', 'Feiertag'));
    expect(await sheet()).toMatchObject(holding('Deleted person', 'Holiday'));
    expect(itemsOf(await hr.get('/audit?filter[search]=00777', speaking('de')))).toMatchObject([
      {
        what: 'Für jemanden gestempelt',
        target: { name: 'Gelöschte Person 00777' },
        particulars: expect.stringContaining('Art: Kommen'),
      },
    ]);
  });

  it.each(['csv', 'json', 'xlsx'])('is exported as the same %s in any language', async (format) => {
    const path = `/timesheets/export?filter[month]=2026-03&format=${format}`;
    const [english, german] = [await hr.get(path), await hr.get(path, speaking('de'))];
    expect(english.status).toBe(200);
    expect(german.bytes).toEqual(english.bytes);
  });

  it('is signed the same in any language', async () => {
    const recordOf = async (options) =>
      JSON.parse((await hr.get(`/timesheets/${leaver.id}/record`, options)).text).record;
    const { issuedAt: _, ...english } = await recordOf();
    expect(english.person.name).toBe('Deleted person');
    expect(await recordOf(speaking('de'))).toMatchObject(english);
  });

  it('stays intact when a person changes their language', async () => {
    const person = await staff({ locale: 'de' });
    for (const locale of ['id', null]) await person.change({ locale });
    expect(await service.verify()).toEqual([]);
  });

  it("is reported in the caller's language once it is altered", async () => {
    const person = await staff({ name: 'Vera Vorlage', employeeNumber: '42' });
    await service.tamper(`UPDATE people SET department = 'x' WHERE id = '${person.id}'`);
    const messages = [];
    for (let cursor = ''; cursor !== null;) {
      const step = await hr.get(`/verification?page[after]=${cursor}`, speaking('de'));
      messages.push(...step.attributes.findings.map(({ message }) => message));
      cursor = step.body.meta.nextCursor;
    }
    expect(messages).toEqual(['Der Verzeichniseintrag von Vera Vorlage (42) wurde geändert.']);
  });
});
