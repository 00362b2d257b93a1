import { hash, randomUUID } from 'node:crypto';
import { HOUR, MINUTE } from '@muster/service-kit/time';
import { eventually, testServers } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import { calculateJwkThumbprint, exportJWK, generateKeyPair, SignJWT } from 'jose';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startTestService } from '../../test/setup.ts';

let service;
beforeAll(async () => {
  service = await startTestService();
  await service.addSite('berlin', { timeZone: 'Europe/Berlin' });
});
afterAll(() => service.close());

const staff = (fields = {}) => service.addPerson({ site: 'berlin', ...fields });
const secondsAgo = (seconds) => Math.floor(service.clock.now() / 1000) - seconds;
const listed = async (person, path) =>
  (await person.get(path)).body.data.map(({ attributes }) => attributes);
const statusOf = async (person) => (await person.get('/attendances/status')).attributes;
const challenge = (acr, maxAge) =>
  `Bearer error="insufficient_user_authentication", acr_values="${acr}", max_age="${maxAge}"`;

describe('punching', () => {
  it('records a check-in and a check-out with their proof', async () => {
    const person = await staff();
    service.clock.set('2026-03-02T07:50:59Z');
    expect(await statusOf(person)).toMatchObject({ checkedIn: false, timeZone: 'Europe/Berlin' });
    const checkIn = await person.post('/attendances/in', {
      json: { remarks: " '); <b>early</b> " },
      headers: { 'user-agent': 'Sample/1.0', 'x-forwarded-for': '203.0.113.9' },
      claims: { acr: ACR.email, amr: ['pwd', 'email'], auth_time: secondsAgo(300) },
    });
    expect(checkIn.status).toBe(201);
    expect(checkIn.attributes.in).toEqual({
      at: '2026-03-02T07:50:59.000Z',
      source: 'self',
      presence: null,
      address: '127.0.0.1',
      userAgent: 'Sample/1.0',
      remarks: "'); <b>early</b>",
      acr: ACR.email,
      amr: ['pwd', 'email'],
      authTime: secondsAgo(300),
    });
    expect((await person.post('/attendances/in')).code).toBe('already_checked_in');
    expect(await statusOf(person)).toMatchObject({ checkedIn: true, today: '2026-03-02' });

    service.clock.set('2026-03-02T16:10:00Z');
    const checkOut = await person.patch('/attendances/out');
    expect(checkOut.status).toBe(200);
    expect(checkOut.attributes).toMatchObject({ minutes: 500, in: checkIn.attributes.in });
    expect(await listed(person, '/attendances/me')).toMatchObject([checkOut.attributes]);
    expect(await statusOf(person)).toMatchObject({ checkedIn: false, workedMinutesToday: 500 });
    expect((await person.patch('/attendances/out')).status).toBe(409);
  });

  it('keeps several intervals a day, and a shift across midnight on its first day', async () => {
    const person = await staff();
    await person.work('2026-03-03T08:00:00+01:00', '2026-03-03T12:32:10+01:00');
    await person.work('2026-03-03T12:32:40+01:00', '2026-03-03T13:00:00+01:00');
    await person.work('2026-03-03T22:30:00+01:00', '2026-03-04T01:15:00+01:00');
    const rows = await listed(
      person,
      '/attendances/me?filter[from]=2026-03-03&filter[to]=2026-03-03',
    );
    expect(rows.map(({ minutes }) => minutes)).toEqual([165, 28, 272]);
    expect(await listed(person, '/attendances/me?filter[from]=2026-03-04')).toEqual([]);
  });

  it('takes breaks off the time, and ends a running one at check-out', async () => {
    const person = await staff();
    expect((await person.post('/attendances/break')).code).toBe('not_checked_in');
    await person.work('2026-03-05T08:00:00Z');
    expect((await person.patch('/attendances/break')).code).toBe('not_on_break');
    for (const step of [person.post, person.patch, person.post]) {
      service.clock.advance(30 * MINUTE);
      expect((await step('/attendances/break')).status).toBe(200);
    }
    expect((await person.post('/attendances/break')).code).toBe('already_on_break');
    service.clock.advance(10 * MINUTE);
    expect(await statusOf(person)).toMatchObject({ onBreak: true, workedMinutesToday: 60 });
    const { attributes } = await person.patch('/attendances/out');
    expect(attributes).toMatchObject({ minutes: 60, breakMinutes: 40 });
  });

  it('invents no hours for a forgotten check-out, and lets the next day begin', async () => {
    const person = await staff();
    await person.work('2026-03-09T09:00:00+01:00');
    service.clock.advance(16 * HOUR);
    expect((await statusOf(person)).checkedIn).toBe(true);
    service.clock.advance(1);
    expect((await statusOf(person)).checkedIn).toBe(false);
    expect((await person.patch('/attendances/out')).status).toBe(409);
    await person.work('2026-03-10T09:00:00+01:00');
    expect(await listed(person, '/attendances/me')).toMatchObject([
      { date: '2026-03-10', state: 'open' },
      { date: '2026-03-09', state: 'abandoned', minutes: null, outAt: null },
    ]);
    expect(await listed(person, '/attendances/me?filter[state]=abandoned')).toHaveLength(1);
  });

  it('makes one record of 50 parallel check-ins, across replicas', async () => {
    const person = await staff();
    const urls = [service.url, testServers ? (await service.addReplica()).url : service.url];
    const answers = await Promise.all(
      Array.from({ length: 50 }, (_, i) => person.post('/attendances/in', { via: urls[i % 2] })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([201, ...Array(49).fill(409)]);
    expect(await service.context.db.prisma.fact.count({ where: { personId: person.id } })).toBe(1);
  });

  it('leaves a double check-in and a changed fact to the database to refuse', async () => {
    const { id } = await staff().then(async (person) => ({ id: await person.work('2026-03-11') }));
    const { db } = service.context;
    const copy = `INSERT INTO intervals SELECT (jsonb_populate_record(i,
      jsonb_build_object('id', gen_random_uuid()))).* FROM intervals i WHERE id = $1`;
    await expect(db.execute(copy, [id])).rejects.toThrow(/intervals_one_open/);
    await expect(db.execute('UPDATE facts SET at = now()')).rejects.toThrow(/append-only/);
    await expect(db.execute('DELETE FROM facts')).rejects.toThrow(/append-only/);
  });

  it("gives a repeated Idempotency-Key that person's first successful answer", async () => {
    const [person, other] = [await staff(), await staff()];
    const keyed = { headers: { 'idempotency-key': 'tap-1' } };
    expect((await person.patch('/attendances/out', keyed)).status).toBe(409);
    const burst = await Promise.all([1, 2, 3, 4].map(() => person.post('/attendances/in', keyed)));
    service.clock.advance(HOUR);
    const out = await person.patch('/attendances/out', keyed);
    service.clock.advance(HOUR);
    for (const again of [...burst, await person.post('/attendances/in', keyed)]) {
      expect([again.status, again.body]).toEqual([201, burst[0].body]);
    }
    expect((await person.patch('/attendances/out', keyed)).body).toEqual(out.body);
    expect(await listed(person, '/attendances/me')).toHaveLength(1);
    expect((await other.post('/attendances/in', keyed)).attributes.personId).toBe(other.id);
  });

  it('never puts a punch before the last, when a clock is behind', async () => {
    const person = await staff();
    await person.work('2026-03-12T08:00:05Z', '2026-03-12T08:00:00Z');
    expect(await listed(person, '/attendances/me')).toMatchObject([
      { outAt: '2026-03-12T08:00:05.000Z' },
    ]);
  });

  it.each([
    ['a long remark', { json: { remarks: 'x'.repeat(1001) } }, 400],
    ['a NUL', { json: { remarks: 'a\0b' } }, 400],
    ['a long key', { headers: { 'idempotency-key': 'k'.repeat(256) } }, 400],
    ['a form', { form: { remarks: 'x' } }, 415],
    ['an unmeetable Accept', { headers: { accept: 'text/xml' } }, 406],
  ])('refuses %s and records nothing', async (_, request, status) => {
    const person = await staff();
    expect((await person.post('/attendances/in', request)).status).toBe(status);
    expect(await listed(person, '/attendances/me')).toEqual([]);
  });
});

describe('access', () => {
  it('challenges a proof that is too low or too old, but lets it read', async () => {
    const person = await staff();
    for (const claims of [{ acr: ACR.password }, { auth_time: secondsAgo(301) }]) {
      const { status, headers } = await person.post('/attendances/in', { claims, body: '{' });
      expect([status, headers.get('www-authenticate')]).toEqual([401, challenge(ACR.email, 300)]);
      expect((await person.get('/attendances/me', { claims })).status).toBe(200);
    }
  });

  it("refuses no token, a machine's, another audience's and a revoked one", async () => {
    const person = await staff();
    const read = async (options) => (await person.get('/attendances/status', options)).status;
    expect(await read({ token: undefined })).toBe(401);
    expect(await read({ token: await service.issuer.sign({ scope: 'attendance' }) })).toBe(403);
    expect(await read({ claims: { aud: 'urn:muster:identity' } })).toBe(401);
    expect(await read({ claims: { scope: 'openid' } })).toBe(403);
    service.issuer.publish({ type: 'session.revoked', sid: person.sessionId });
    await eventually(async () => expect(await read()).toBe(401));
  });

  it('takes a DPoP proof once', async () => {
    const { id: sub, sessionId: sid } = await staff();
    const { privateKey, publicKey } = await generateKeyPair('ES256');
    const jwk = await exportJWK(publicKey);
    const cnf = { jkt: await calculateJwkThumbprint(jwk) };
    const token = await service.issuer.sign({
      sub,
      sid,
      cnf,
      scope: 'attendance',
      acr: ACR.password,
    });
    const htu = `${service.settings.attendanceUrl}/api/v1/attendances/status`;
    const dpop = await new SignJWT({
      htu,
      htm: 'GET',
      jti: sid,
      iat: secondsAgo(0),
      ath: hash('sha256', token, 'base64url'),
    })
      .setProtectedHeader({ alg: 'ES256', typ: 'dpop+jwt', jwk })
      .sign(privateKey);
    const headers = { authorization: `DPoP ${token}`, dpop };
    const read = () => service.anonymous.get('/attendances/status', { headers });
    expect([(await read()).status, (await read()).code]).toEqual([200, 'invalid_dpop_proof']);
  });

  it('shows managers their reports, HR and auditors everyone, and others nothing', async () => {
    const [manager, admin] = [await staff(), await staff({ roles: ['admin'] })];
    const report = await staff({ managerId: manager.id, name: 'Sample 100% Report' });
    const theirs = await report.work('2026-04-01T08:00:00Z');
    const foreign = await admin.work('2026-04-01T08:01:00Z');
    const path = '/attendances?filter[from]=2026-04-01&filter[to]=2026-04-01&filter[site]=Berlin';
    const weak = { claims: { acr: ACR.email } };

    expect(await listed(manager, path)).toMatchObject([{ personId: report.id }]);
    expect(await listed(manager, `${path}&filter[person]=${admin.id}`)).toEqual([]);
    for (const role of ['hr', 'auditor']) {
      const person = await staff({ roles: [role] });
      expect(await listed(person, path)).toHaveLength(2);
      expect(await listed(person, `${path}&filter[search]=%25`)).toHaveLength(1);
    }
    for (const person of [report, admin]) expect((await person.get(path, weak)).status).toBe(403);
    for (const target of [path, `/attendances/${theirs}`, `/attendances/${theirs}/facts`]) {
      const { headers } = await manager.get(target, weak);
      expect(headers.get('www-authenticate')).toBe(challenge(ACR.otp, 900));
    }
    expect((await report.get(`/attendances/${theirs}/facts`, weak)).status).toBe(200);
    expect((await manager.get(`/attendances/${foreign}/facts`, weak)).status).toBe(403);
    expect(await listed(manager, '/people')).toMatchObject([
      { name: report.name, checkedIn: true },
    ]);
    await report.change({ managerId: admin.id });
    expect((await manager.get(`/attendances/${theirs}`)).status).toBe(403);
  });

  it('pages without a gap or a repeat, even within one millisecond', async () => {
    const person = await staff();
    const ids = [];
    for (let i = 0; i < 5; i++) ids.push(await person.work('2026-04-02', '2026-04-02'));
    const seen = [];
    for (let next = '/attendances/me?page[size]=2'; next;) {
      const { body } = await person.get(next);
      seen.push(...body.data.map(({ id }) => id));
      next = body.links.next;
    }
    expect(seen.sort()).toEqual(ids.sort());
    expect((await person.get('/attendances/me?page[after]=x')).status).toBe(400);
  });
});

describe('the copy of the directory', () => {
  const stored = (id) =>
    service.context.db.prisma.person.findUnique({
      where: { id },
      include: { placements: { orderBy: { validFrom: 'asc' } } },
    });

  it('dates a move, and leaves earlier punches at their site', async () => {
    await service.addSite('tokyo', { timeZone: 'Asia/Tokyo' });
    const person = await staff({ site: null });
    await person.change({ site: 'berlin' });
    await person.work('2026-05-04T16:00:00Z', '2026-05-04T17:00:00Z');
    await person.change({ site: 'tokyo' });
    await person.work('2026-05-04T18:00:00Z');
    expect((await stored(person.id)).placements).toMatchObject([
      { validFrom: new Date(0), site: 'berlin' },
      { validFrom: new Date('2026-05-04T17:00:00Z'), site: 'tokyo' },
    ]);
    expect(await listed(person, '/attendances/me')).toMatchObject([
      { site: 'tokyo', date: '2026-05-05' },
      { site: 'berlin', date: '2026-05-04' },
    ]);
  });

  it("keeps a deleted person's record under their number alone", async () => {
    const person = await staff();
    await person.work('2026-05-05T08:00:00Z', '2026-05-05T09:00:00Z');
    service.issuer.publish({ type: 'person.deleted', sub: person.id });
    expect((await service.operator.post('/operator/sync')).status).toBe(204);
    expect(await stored(person.id)).toMatchObject({ email: null, active: false });
    expect(
      await listed(await staff({ roles: ['hr'] }), `/attendances?filter[person]=${person.id}`),
    ).toMatchObject([{ personName: 'Deleted person', employeeNumber: person.employeeNumber }]);
    expect((await person.post('/attendances/in')).code).toBe('not_active');
  });

  it('reads everyone again when the IdP has forgotten its cursor', async () => {
    const leaver = await staff();
    const ids = Array.from({ length: 600 }, () => randomUUID());
    service.issuer.faults.silent = true;
    for (const id of ids) {
      service.issuer.publish({
        type: 'person.changed',
        person: { id, name: 'Sample', active: true },
      });
    }
    service.issuer.publish({ type: 'person.deleted', sub: leaver.id });
    Object.assign(service.issuer.faults, { silent: false, oldestCursor: service.issuer.cursor() });
    await service.operator.post('/operator/sync');
    expect(await service.context.db.prisma.person.count({ where: { id: { in: ids } } })).toBe(600);
    expect((await stored(leaver.id)).deletedAt).toEqual(service.clock.now());
    const hr = await staff({ roles: ['hr'], name: 'Not a match' });
    await hr.work('2026-05-06T08:00:00Z');
    const path = '/attendances?filter[search]=sample&filter[from]=2026-05-04';
    expect((await listed(hr, path)).map(({ site }) => site)).toEqual(['tokyo', 'berlin']);
  });

  it('syncs only for the operator, and says when the IdP is away', async () => {
    expect((await service.anonymous.post('/operator/sync')).status).toBe(401);
    service.issuer.faults.down = true;
    expect((await service.operator.post('/operator/sync')).code).toBe('directory_unavailable');
    service.issuer.faults.down = false;
  });
});

it('finds a person by any part of their present name or number', async () => {
  const hr = await staff({ roles: ['hr'] });
  const person = await staff({ name: 'Zoë 50%_Quill', employeeNumber: 'X-90817' });
  const finds = async (text) => {
    const people = await listed(hr, `/people?filter[search]=${encodeURIComponent(text)}`);
    return people.some(({ employeeNumber }) => employeeNumber === person.employeeNumber);
  };
  for (const text of ['zo', 'Oë 5', '0%_qU', 'x-908', '817']) expect(await finds(text)).toBe(true);
  for (const text of ['Z_ë', 'Zoë%Quill', 'Quill X-9']) expect(await finds(text)).toBe(false);
  await person.change({ name: 'Zoë Vance' });
  expect([await finds('vance'), await finds('quill')]).toEqual([true, false]);
});

it.skipIf(!testServers)("punches while another person's chain is locked", async () => {
  const [held, other] = [await staff(), await staff()];
  for (const person of [held, other]) await person.post('/attendances/in');
  const { db, ledger } = service.context;
  let waiting;
  await db.transaction(async (tx) => {
    await ledger.lock(tx, held.id);
    waiting = held.patch('/attendances/out');
    expect((await other.patch('/attendances/out')).status).toBe(200);
  });
  expect((await waiting).status).toBe(200);
});
