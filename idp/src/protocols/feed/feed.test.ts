import { after, DAY } from '@muster/service-kit/time';
import { eventually, httpClient, testServers } from '@muster/test-kit';
import { createTokenGuard } from '@muster/token-guard';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { tokensFor } from '../../../test/oauth.ts';
import { startTestIdp } from '../../../test/setup.ts';
import { purgeEvents } from '../../base/events/events.ts';
import { purgeExpired } from '../../housekeeping.ts';

let idp, app, copier;
beforeAll(async () => {
  idp = await startTestIdp();
  [app, copier] = await Promise.all([idp.addApp(), idp.addApp({ scopes: ['directory'] })]);
});
afterAll(() => idp.stop());

const cursorNow = async () => (await app.http.get('/api/v1/events/snapshot')).body.meta.cursor;
const eventsAfter = async (reader, cursor) =>
  (await reader.http.get(`/api/v1/events?cursor=${cursor}`)).body;

it('lets token-guard refuse a token after sign-out, without asking about it', async () => {
  const asked = [];
  const guard = createTokenGuard({
    issuer: idp.url,
    audience: 'urn:muster:attendance',
    clientId: app.clientId,
    clientSecret: app.clientSecret,
    fetch: (url, init) => (asked.push(String(url)), fetch(url, init)),
  });
  const browser = await idp.signIn(await idp.addPerson());
  const { access_token: token } = await tokensFor(browser, app);
  const verdict = () =>
    guard.check({ headers: { authorization: `Bearer ${token}` } }).then(
      () => 'passes',
      (error) => error.code,
    );
  await expect.poll(() => guard.isCurrent(), { timeout: 20_000 }).toBe(true);
  expect(await verdict()).toBe('passes');
  await browser.post('/api/v1/auth/logout');
  await expect.poll(verdict, { timeout: 20_000 }).toBe('invalid_token');
  await guard.close();
  expect(asked.filter((url) => url.includes('introspect'))).toEqual([]);
});

it('shows the directory only to an app with that scope', async () => {
  const cursor = await cursorNow();
  const person = await idp.addPerson({ phone: '+4930123456' });
  expect((await eventsAfter(app, cursor)).data).toEqual([]);
  const [{ attributes }] = (await eventsAfter(copier, cursor)).data;
  expect(attributes).toMatchObject({
    type: 'person.changed',
    person: { id: person.id, active: true },
  });
  expect(attributes.person).not.toHaveProperty('username');

  expect((await httpClient(idp.url).get('/api/v1/directory')).status).toBe(401);
  expect((await app.http.get('/api/v1/directory')).status).toBe(403);
  const ids = [];
  for (let next = '/api/v1/directory?page[size]=1'; next;) {
    const { body } = await copier.http.get(next);
    ids.push(...body.data.map(({ id }) => id));
    next = body.links.next;
  }
  expect(ids).toHaveLength(await idp.core.db.prisma.person.count());
});

it('tells consumers what happened to a person, in one event that the feed calls a change', async () => {
  const heard = [];
  for (const type of ['created', 'updated', 'deactivated', 'deleted']) {
    idp.core.feed.subscribe(`person.${type}`, 'test', async ({ data }) => {
      heard.push([type, data.person?.id ?? data.sub]);
    });
  }
  const admin = await idp.signIn(await idp.addPerson({ roles: ['admin'] }), 'otp');
  const cursor = await cursorNow();
  const { id } = await idp.addPerson();
  for (const json of [{ name: 'Ida' }, { active: false }, { site: 'a' }, { active: true }]) {
    await admin.patch(`/api/v1/users/${id}`, { json });
  }
  await admin.delete(`/api/v1/users/${id}`);

  const served = await eventsAfter(copier, cursor);
  expect(Number(served.meta.cursor) - Number(cursor)).toBe(6);
  expect(served.data.map(({ attributes: { type, person } }) => [type, person?.name])).toEqual([
    ...Array(5).fill(['person.changed', 'Deleted person']),
    ['person.deleted', undefined],
  ]);
  await expect
    .poll(() => heard.flatMap(([type, about]) => (about === id ? type : [])).sort(), {
      timeout: 20_000,
    })
    .toEqual(['created', 'deactivated', 'deleted', 'updated', 'updated', 'updated']);
});

it('serves a change that is stored under its public name, and redacts it with its person', async () => {
  const admin = await idp.signIn(await idp.addPerson({ roles: ['admin'] }), 'otp');
  const { id, name } = await idp.addPerson();
  const cursor = await cursorNow();
  const stored = { type: 'person.changed', at: idp.clock.now() };
  await idp.core.db.prisma.event.create({ data: { ...stored, detail: { person: { id, name } } } });
  const first = async () => (await eventsAfter(copier, cursor)).data[0].attributes;
  expect(await first()).toEqual({ ...stored, at: stored.at.toISOString(), person: { id, name } });
  await admin.delete(`/api/v1/users/${id}`);
  expect((await first()).person.name).toBe('Deleted person');
});

it.skipIf(!testServers)('skips no event that commits late', async () => {
  const { db, feed } = idp.core;
  const start = await cursorNow();
  let middle;
  await db.transaction(async (slow) => {
    await feed.publish(slow, [{ type: 'session.revoked', sid: 'slow' }]);
    await db.transaction((quick) =>
      feed.publish(quick, [{ type: 'session.revoked', sid: 'quick' }]),
    );
    middle = await eventsAfter(app, start);
  });
  const rest = await eventsAfter(app, middle.meta.cursor);
  expect([middle, rest].map(({ data }) => data.map(({ attributes }) => attributes.sid))).toEqual([
    ['quick'],
    ['slow'],
  ]);
});

it('says so when a cursor is too old to follow from', async () => {
  const cursor = await cursorNow();
  await purgeEvents(idp.core.db, after(idp.clock.now(), DAY));
  expect((await eventsAfter(app, 0)).errors[0].code).toBe('cursor_expired');
  expect((await eventsAfter(app, cursor)).meta).toEqual({ cursor, more: false, locale: 'en' });
});

it('starts over when a promoted standby lacks events, and gives their numbers to others', async () => {
  const { db, feed } = idp.core;
  const browser = await idp.signIn(await idp.addPerson());
  const { access_token: token } = await tokensFor(browser, app);
  const kept = await cursorNow();
  const lost = await idp.addApp();
  await idp.addPerson();
  const { clientId, clientSecret } = app;
  const guard = createTokenGuard({
    ...{ issuer: idp.url, audience: 'urn:muster:attendance', clientId, clientSecret },
  });
  onTestFinished(guard.close);
  await guard.ready;

  await db.transaction(async (tx) => {
    await tx.prisma.app.delete({ where: { clientId: lost.clientId } });
    await tx.execute('DELETE FROM events WHERE position > $1::bigint', [kept]);
  });
  await browser.post('/api/v1/auth/logout');
  await eventually(async () => {
    expect(idp.core.apps.find(lost.clientId)).toBeUndefined();
    const check = guard.check({ headers: { authorization: `Bearer ${token}` } });
    await expect(check).rejects.toThrow('revoked');
  });
  expect(feed.newest()).toBe(BigInt(await cursorNow()));
});

it('purges ended sessions, and all events but the last, once they are old', async () => {
  const { db, sessions } = idp.core;
  await tokensFor(await idp.signIn(await idp.addPerson()), app);
  const count = async (table) => (await db.query(`SELECT count(*)::int FROM ${table}`))[0].count;
  await purgeExpired(idp.core);
  expect(await count('sessions')).toBeGreaterThan(0);
  idp.clock.advance(2 * DAY);
  await sessions.endExpired();
  idp.clock.advance(8 * DAY);
  await purgeExpired(idp.core);
  const tables = ['sessions', 'grants', 'oidc_records', 'events'];
  expect(await Promise.all(tables.map(count))).toEqual([0, 0, 0, 1]);
});
