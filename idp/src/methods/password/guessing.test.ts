import { DAY, HOUR, MINUTE, SECOND } from '@muster/service-kit/time';
import { basic, httpClient, privateRedis, testServers } from '@muster/test-kit';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';
import { purgeExpired } from '../../housekeeping.ts';

let idp, redis, replicas;
beforeAll(async () => {
  redis = testServers && (await privateRedis());
  idp = await startTestIdp({ MUSTER_TRUSTED_PROXIES: '127.0.0.1,::1', REDIS_URL: redis?.url });
  replicas = [idp.url, ...(testServers ? [await idp.addReplica(), await idp.addReplica()] : [])];
  await idp.core.db.execute(`CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN RAISE disk_full; END $$`);
});
afterAll(async () => {
  await idp.stop();
  await redis?.stop();
});

let sent = 0;
/** Each goes to the next replica. */
function logIn(identifier, password, address = '192.0.2.1') {
  const http = httpClient(replicas[sent++ % replicas.length], { 'x-forwarded-for': address });
  return http.post('/api/v1/auth/login', { json: { identifier, password } });
}
const atOnce = (length, send) => Promise.all(Array.from({ length }, (_, index) => send(index)));
const countOf = (answers, wanted) => answers.filter(({ status }) => status === wanted).length;

async function withNoRoomIn(table, work) {
  const { db } = idp.core;
  await db.execute(`CREATE TRIGGER no_room BEFORE INSERT OR UPDATE ON ${table}
    FOR EACH ROW EXECUTE FUNCTION full_disk()`);
  return work().finally(() => db.execute(`DROP TRIGGER no_room ON ${table}`));
}

it('judges six of many parallel guesses at a name, and no right one makes another wait', async () => {
  const [target, busy] = [await idp.addPerson(), await idp.addPerson()];
  const guesses = await atOnce(30, (n) => logIn(target.username, 'wrong', `198.51.100.${n}`));
  expect([countOf(guesses, 401), countOf(guesses, 429)]).toEqual([6, 24]);
  expect(countOf(await atOnce(12, () => logIn(busy.username, PASSWORD)), 200)).toBe(12);
});

it('answers 101 of many parallel guesses from a network, and records 100 unknown names', async () => {
  const address = '203.0.113.9';
  const person = await idp.addPerson();
  const guesses = await atOnce(130, (n) => logIn(`nobody-${n}`, 'wrong', address));
  expect([countOf(guesses, 401), countOf(guesses, 429)]).toEqual([101, 29]);
  expect((await logIn(person.username, PASSWORD, address)).status).toBe(429);
  expect((await logIn(person.username, PASSWORD)).status).toBe(200);

  // Each replica has an allowance of its own, so the rest go to one.
  const http = httpClient(idp.url, { 'x-forwarded-for': address });
  const rows = () => idp.core.db.prisma.auditEntry.count({ where: { address } });
  const guess = (identifier) =>
    http.post('/api/v1/auth/login', { json: { identifier, password: 'wrong' } });
  idp.clock.advance(10 * MINUTE);
  await atOnce(70, (n) => guess(`more-${n}`));
  const recorded = await rows();
  expect((await guess('one-more')).status).toBe(401);
  expect(await rows()).toBe(recorded);
  await guess(person.username);
  expect(await rows()).toBe(recorded + 1);
}, 120_000);

it.skipIf(!testServers)('neither a full nor an emptied Redis lifts a wait', async () => {
  const person = await idp.addPerson();
  const server = new Redis(redis.url);
  onTestFinished(() => server.disconnect());
  await server.config('SET', 'maxmemory', '1');
  const guesses = await atOnce(40, () => logIn(person.username, 'wrong'));
  expect([countOf(guesses, 401), countOf(guesses, 429)]).toEqual([6, 34]);
  expect((await logIn(person.username, PASSWORD)).status).toBe(429);
  // Mail that cannot be counted is not sent either.
  const json = { email: person.email };
  expect((await idp.browser().post('/api/v1/auth/forgot-password', { json })).status).toBe(503);

  await server.config('SET', 'maxmemory', '0');
  await server.flushall();
  expect((await logIn(person.username, PASSWORD)).status).toBe(429);
  idp.clock.advance(SECOND);
  expect((await logIn(person.username, PASSWORD)).status).toBe(200);
});

it('judges no guess that it cannot count', async () => {
  const person = await idp.addPerson();
  const browser = await idp.signIn(person);
  const device = await idp.addApp({ deviceFlow: true });
  const { user_code } = (await device.http.post('/oauth/device', { form: { scope: 'openid' } }))
    .body;
  const change = (currentPassword) =>
    browser.patch('/api/v1/auth/update-password', { json: { currentPassword, newPassword: 'x' } });
  const enter = (code) => browser.post('/device', { form: { user_code: code } });

  await withNoRoomIn('failure_counts', async () => {
    for (const [send, right] of [
      [(password) => logIn(person.username, password), PASSWORD],
      [change, PASSWORD],
      [enter, user_code],
    ]) {
      const [first, second] = [await send(right), await send('wrong')];
      expect([first.status, first.text]).toEqual([503, second.text]);
    }
  });
});

it.each(['audit_log', 'outbox'])('counts wrong codes with no room in %s', async (table) => {
  const person = await idp.addPerson();
  const browser = await idp.signIn(person);
  const stepUp = (code) => browser.put('/api/v1/auth/otp', { headers: basic(person.id, code) });
  await withNoRoomIn(table, () => atOnce(3, (n) => stepUp(person.code(10 + n))));
  expect((await stepUp(person.code())).code).toBe('codes_locked');
});

it('keeps no typed name, and a count only while it matters', async () => {
  const { db } = idp.core;
  idp.clock.advance(DAY);
  await purgeExpired(idp.core);
  await logIn('typed-by-mistake', 'wrong');
  const rows = await db.prisma.failureCount.findMany();
  expect(rows).toHaveLength(2);
  expect(JSON.stringify(rows)).not.toMatch(/typed-by-mistake|192\.0\.2\.1/);
  idp.clock.advance(HOUR + SECOND);
  await purgeExpired(idp.core);
  expect(await db.prisma.failureCount.count()).toBe(0);
});
