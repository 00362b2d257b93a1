import { HOUR, MINUTE } from '@muster/service-kit/time';
import { httpClient } from '@muster/test-kit';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { answerOf, authorizationPath, authorize, follow, submit } from '../../../test/oauth.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';
import { purgeExpired } from '../../housekeeping.ts';

const state = 's'.repeat(7800);
let idp, app;
beforeAll(async () => {
  idp = await startTestIdp({ MUSTER_TRUSTED_PROXIES: '127.0.0.1,::1' });
  app = await idp.addApp({ clientSecret: undefined, deviceFlow: true });
});
beforeEach(() => idp.clock.advance(HOUR));
afterAll(() => idp.stop());

const browserAt = (address) =>
  httpClient(idp.url, { 'x-forwarded-for': address, 'x-requested-with': 'test' });
const formOf = (params) => new URL(authorizationPath(app, params), idp.url).searchParams;
const push = (address, params) => browserAt(address).post('/oauth/par', { form: formOf(params) });
const begin = (address, params) => browserAt(address).get(authorizationPath(app, params));

/** Gives how many were taken before the first refusal. */
async function flood(send) {
  for (let taken = 0; taken < 1000; taken += 10) {
    const answers = await Promise.all(Array.from({ length: 10 }, send));
    if (answers.some(({ status }) => status === 429)) return taken;
  }
  return Infinity;
}

async function signInThrough(browser, params) {
  const page = await authorize(browser, app, params);
  const { username } = await idp.addPerson();
  return answerOf(await submit(browser, page, { identifier: username, password: PASSWORD }));
}

it('carries a state of 4 kB, and refuses one of 15 kB before storing anything', async () => {
  const usual = '{"a":"b"}'.repeat(450);
  expect(await signInThrough(idp.browser(), { state: usual })).toMatchObject({ state: usual });
  const huge = 's'.repeat(15_000);
  const refusal = { error: 'invalid_request', error_description: expect.stringMatching(/8192/) };
  expect(answerOf(await begin('192.0.2.1', { nonce: huge }))).toMatchObject(refusal);
  expect((await push('192.0.2.1', { state: huge })).body).toMatchObject(refusal);
  const form = { client_id: app.clientId, scope: 'openid', nonce: huge };
  expect((await idp.browser().post('/oauth/device', { form })).body).toMatchObject(refusal);
});

it('stores 2 MB of unfinished sign-ins for a network, and people still sign in', async () => {
  const colleague = browserAt('192.0.2.1');
  await signInThrough(colleague);
  const taken = await flood(() => begin('192.0.2.1', { state }));
  expect(taken).toBeGreaterThan(200);
  expect(taken * state.length).toBeLessThan(2_000_000);
  const headers = { accept: 'text/html' };
  const page = await browserAt('192.0.2.1').get(authorizationPath(app, { state }), { headers });
  expect([page.status, page.headers.get('retry-after')]).toEqual([429, '3600']);
  expect(page.text).toContain('<h1');

  expect(await signInThrough(browserAt('192.0.2.2'), { state })).toHaveProperty('code');
  idp.clock.advance(MINUTE);
  expect((await authorize(colleague, app, { state, prompt: 'login' })).status).toBe(200);

  // Less than one large request was left, and these take it.
  for (let count = 0; count < 12; count++) await begin('192.0.2.1');
  const newcomer = browserAt('192.0.2.1');
  const first = await newcomer.get(authorizationPath(app));
  const [, uid] = /_interaction=([^;]+)/.exec(first.headers.get('set-cookie'));
  expect(await idp.core.store.get(`interaction:${uid}`)).toBeUndefined();
  const form = { identifier: (await idp.addPerson()).username, password: PASSWORD };
  const answer = await submit(newcomer, await follow(newcomer, first), form);
  expect(answerOf(answer)).toHaveProperty('code');
}, 60_000);

it('stores 4 MB of pushed requests for a network, and soon purges them', async () => {
  const taken = await flood(() => push('192.0.2.1', { state }));
  expect(taken).toBeGreaterThan(300);
  expect(taken * state.length).toBeLessThan(4_000_000);
  expect((await push('192.0.2.1', { state })).body.error).toBe('temporarily_unavailable');
  expect((await push('192.0.2.2', { state })).status).toBe(201);
  idp.clock.advance(12 * MINUTE);
  await purgeExpired(idp.core);
  const where = { kind: 'PushedAuthorizationRequest' };
  expect(await idp.core.db.prisma.oidcRecord.count({ where })).toBe(0);
}, 60_000);
