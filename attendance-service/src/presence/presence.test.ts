import { randomUUID } from 'node:crypto';
import { MINUTE, SECOND } from '@muster/service-kit/time';
import { countUnfinished, eventually, testServers } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startTestService } from '../../test/setup.ts';
import { sweepOpenIntervals } from '../punches/remind.ts';

const timeZone = 'Europe/Berlin';
const networks = ['192.0.2.0/24', '2001:db8::/32'];
let service, hr;
beforeAll(async () => {
  service = await startTestService();
  await service.addSite('open', { timeZone, networks });
  await service.addSite('wired', { timeZone, presence: 'network', networks });
  await service.addSite('scanned', { timeZone, presence: 'qr', networks });
  await service.addSite('either', { timeZone, presence: 'network-or-qr', networks });
  await service.addSite('strict', { timeZone, punchLevel: 'passkey', punchMaxAgeSeconds: 60 });
  hr = await service.addPerson({ roles: ['hr'] });
});
afterAll(async () => {
  const findings = await service.verify();
  await service.close();
  expect(findings).toEqual([]);
});

const addScreen = (site) => hr.post('/screens', { json: { site, name: 'Door' } });
const pair = (code, address) =>
  service.anonymous.post('/screens/pair', { json: { code }, address });
const checkIn = (person, presence, more) =>
  person.post('/attendances/in', { json: { presence }, ...more });

async function screenAt(site) {
  const added = await addScreen(site);
  const { token } = (await pair(added.attributes.pairingCode)).attributes;
  const show = () => service.anonymous.get('/screens/code', { token });
  return { id: added.body.data.id, token, show, code: async () => (await show()).attributes.code };
}

describe('presence', () => {
  it.each([
    ['open', '198.51.100.1', null],
    ['open', '192.0.2.7', 'network'],
    ['wired', '2001:db8::7', 'network'],
    ['wired', '192.0.3.7', 'presence_required'],
    ['scanned', '192.0.2.7', 'presence_required'],
    ['either', '192.0.2.7', 'network'],
    ['either', '198.51.100.1', 'presence_required'],
  ])('at the %s site from %s gives %s', async (site, address, expected) => {
    const person = await service.addPerson({ site });
    const { presenceNeeded } = (await person.get('/attendances/status', { address })).attributes;
    const answer = await checkIn(person, undefined, { address });
    expect(answer.code ?? answer.attributes.in.presence).toBe(expected);
    expect(presenceNeeded !== null).toBe(expected === 'presence_required');
  });

  it('takes neither a forwarded header nor a scan in place of the network', async () => {
    const person = await service.addPerson({ site: 'wired' });
    const headers = { 'x-forwarded-for': '192.0.2.7', 'muster-client-address': '192.0.2.7' };
    const code = await (await screenAt('wired')).code();
    expect((await checkIn(person, code, { headers })).code).toBe('presence_required');
  });

  it("takes a fresh code of the person's own site, and no other", async () => {
    const person = await service.addPerson({ site: 'scanned' });
    const screen = await screenAt('scanned');
    const old = await screen.code();
    service.clock.advance(46 * SECOND);
    expect((await checkIn(person, old)).code).toBe('presence_code_expired');
    const extended = old.replace(/^\d+/, (expiry) => String(Number(expiry) + 60));
    for (const wrong of [extended, 'x', await (await screenAt('either')).code()]) {
      expect((await checkIn(person, wrong)).code).toBe('presence_code_wrong');
    }
    expect((await checkIn(person, await screen.code())).attributes.in.presence).toBe('qr');
    expect((await person.patch('/attendances/out')).code).toBe('presence_required');
  });

  it('trades a code for a pass that serves one session for five minutes', async () => {
    const [person, absent] = await Promise.all(
      [1, 2].map(() => service.addPerson({ site: 'scanned' })),
    );
    const trade = (code) =>
      person.post('/presence', { json: { code }, claims: { acr: ACR.password } });
    const { pass } = (await trade(await (await screenAt('scanned')).code())).attributes;
    service.clock.advance(4 * MINUTE);
    expect((await trade(pass)).code).toBe('presence_code_wrong');
    expect((await checkIn(absent, pass)).code).toBe('presence_code_wrong');
    expect((await checkIn(person, pass, { claims: { sid: randomUUID() } })).status).toBe(403);
    expect((await checkIn(person, pass)).status).toBe(201);
    service.clock.advance(61 * SECOND);
    const late = await person.patch('/attendances/out', { json: { presence: pass } });
    expect(late.code).toBe('presence_code_expired');
  });

  it("challenges with the site's own level and age", async () => {
    const person = await service.addPerson({ site: 'strict' });
    const old = { acr: ACR.passkey, auth_time: Math.floor(service.clock.now() / 1000) - 61 };
    for (const claims of [{ acr: ACR.password }, {}, old]) {
      expect(
        (await checkIn(person, undefined, { claims })).headers.get('www-authenticate'),
      ).toContain(`acr_values="${ACR.passkey}", max_age="60"`);
    }
    expect((await checkIn(person, undefined, { claims: { acr: ACR.passkey } })).status).toBe(201);
  });
});

describe('screens', () => {
  it('pairs once, however the code is typed, and only in time', async () => {
    const { pairingCode } = (await addScreen('scanned')).attributes;
    const typed = ` ${pairingCode.toLowerCase().replace('-', ' ')}`;
    const answers = await Promise.all([pair(typed), pair(typed), pair(typed)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 400, 400]);
    const late = (await addScreen('scanned')).attributes.pairingCode;
    service.clock.advance(15 * MINUTE);
    expect((await pair(late)).code).toBe('pairing_code_wrong');
    expect((await hr.get('/screens')).text + service.logLines.join()).not.toContain(late);
  });

  it('slows down guessing', async () => {
    const statuses = [];
    for (let i = 0; i < 12; i++) statuses.push((await pair('WRONG', '203.0.113.5')).status);
    expect(statuses).toEqual([...Array(11).fill(400), 429]);
  });

  it("holds nobody's session, and goes dark when it is removed", async () => {
    const { id, token, show } = await screenAt('scanned');
    expect((await service.anonymous.get('/attendances/status', { token })).status).toBe(401);
    const person = await service.addPerson({ site: 'scanned' });
    expect((await person.get('/screens/code')).status).toBe(401);
    expect((await person.delete(`/screens/${id}`)).status).toBe(403);
    expect((await hr.delete(`/screens/${id}`)).status).toBe(204);
    expect((await show()).code).toBe('screen_not_paired');
  });
});

describe('attesting', () => {
  const attest = (by, { id }, kind, at) =>
    by.post('/attendances/attest', { json: { personId: id, kind, at, reason: 'No phone' } });

  it("labels the punch, and keeps the manager's proof", async () => {
    const manager = await service.addPerson();
    const person = await service.addPerson({ site: 'scanned', managerId: manager.id });
    service.clock.set('2026-03-03T10:00:00Z');
    const answer = await attest(manager, person, 'in', '2026-03-03T08:00');
    expect(answer.attributes).toMatchObject({
      attested: true,
      in: { at: '2026-03-03T07:00:00.000Z', source: 'attested', presence: 'attested' },
    });
    const [fact] = (await person.get(`/attendances/${answer.body.data.id}/facts`)).body.data;
    expect(fact.attributes).toMatchObject({ actorId: manager.id, sessionId: manager.sessionId });

    expect((await attest(manager, person, 'in')).code).toBe('already_checked_in');
    expect((await attest(manager, person, 'out', '2026-03-03T07:59')).code).toBe(
      'before_last_punch',
    );
    expect((await attest(manager, person, 'out', '2026-03-03T11:01')).code).toBe('in_the_future');
    service.clock.set('2026-03-04T10:00:00Z');
    await sweepOpenIntervals(service.context);
    expect((await attest(manager, person, 'out')).code).toBe('not_checked_in');
    expect((await attest(manager, person, 'out', '2026-03-03T16:00')).attributes.minutes).toBe(480);

    expect((await attest(hr, hr, 'in')).code).toBe('own_record');
    expect((await attest(manager, hr, 'in')).status).toBe(403);
    expect((await attest(person, manager, 'in')).status).toBe(403);
    expect((await attest(hr, { id: randomUUID() }, 'in')).status).toBe(404);
  });
});

describe('the check-out reminder', () => {
  let contexts;
  beforeAll(async () => {
    contexts = [service.context, (testServers ? await service.addReplica() : service).context];
  });

  async function mailsAt(instant, { email }) {
    service.clock.set(instant);
    await Promise.all(contexts.map(sweepOpenIntervals));
    await eventually(async () => expect(await countUnfinished(service.context.db)).toBe(0));
    return service.mailbox.all(email);
  }

  it('comes once after nine hours without a schedule, from any number of replicas', async () => {
    const [person, gone] = await Promise.all([1, 2].map(() => service.addPerson({ site: 'open' })));
    await person.work('2026-03-09T08:00:00Z');
    await gone.work('2026-03-09T08:00:00Z', '2026-03-09T16:00:00Z');
    expect(await mailsAt('2026-03-09T16:59:00Z', person)).toEqual([]);
    const [mail] = await mailsAt('2026-03-09T17:00:00Z', person);
    expect(mail.text).toContain('9 Mar 2026, 09:00 (Europe/Berlin)');
    expect(await mailsAt('2026-03-09T20:00:00Z', person)).toHaveLength(1);
    expect(await service.mailbox.all(gone.email)).toEqual([]);
  });

  it('is dropped if the interval was closed or abandoned while its job waited', async () => {
    const { db, events } = service.context;
    const people = await Promise.all([1, 2, 3].map(() => service.addPerson({ site: 'open' })));
    const intervalIds = [
      await people[0].work('2026-03-09T21:00:00Z'),
      await people[1].work('2026-03-10T08:00:00Z', '2026-03-10T14:00:00Z'),
      await people[2].work('2026-03-10T14:00:00Z'),
    ];
    await events.publish(
      db,
      people.map(({ id }, i) => ({
        type: 'interval.overdue',
        personId: id,
        intervalId: intervalIds[i],
      })),
    );
    await eventually(async () => expect(await countUnfinished(db)).toBe(0));
    const mails = await Promise.all(people.map(({ email }) => service.mailbox.all(email)));
    expect(mails.map(({ length }) => length)).toEqual([0, 0, 1]);
  });

  it("waits for the end of the person's own night shift", async () => {
    const person = await service.addPerson({ site: 'open' });
    const pattern = { kind: 'rotating', days: [{ start: '19:00', end: '07:00' }] };
    const schedule = await hr.post('/schedules', { json: { name: 'Nights', pattern } });
    const json = {
      personIds: [person.id],
      scheduleId: schedule.body.data.id,
      validFrom: '2026-03-10',
    };
    expect((await hr.post('/schedule-assignments', { json })).status).toBeLessThan(300);
    await person.work('2026-03-10T18:55:00+01:00');
    expect(await mailsAt('2026-03-11T07:14:00+01:00', person)).toEqual([]);
    expect(await mailsAt('2026-03-11T07:15:00+01:00', person)).toHaveLength(1);
  });
});
