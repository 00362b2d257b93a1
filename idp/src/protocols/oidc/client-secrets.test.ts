import { MINUTE } from '@muster/service-kit/time';
import { basic } from '@muster/test-kit';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startTestIdp } from '../../../test/setup.ts';

let idp;
beforeAll(async () => {
  idp = await startTestIdp({ MUSTER_TRUSTED_PROXIES: '127.0.0.1,::1' });
});
afterAll(() => idp.stop());

// The library's own comparison would take the hash and refuse the secret.
it('takes an app’s secret, and neither its stored hash nor another app’s secret', async () => {
  const [app, other] = [await idp.addApp(), await idp.addApp()];
  const form = { grant_type: 'client_credentials' };
  const statusWith = async (secret) =>
    (await app.http.post('/oauth/token', { form, headers: basic(app.clientId, secret) })).status;
  expect(await statusWith(app.clientSecret)).toBe(200);
  expect(await statusWith(idp.core.apps.find(app.clientId).secretHash)).toBe(401);
  expect(await statusWith(other.clientSecret)).toBe(401);
});

const ask = ({ http, clientId }, secret, address, path = '/oauth/token') => {
  const headers = { ...basic(clientId, secret), 'x-forwarded-for': address };
  const form = { grant_type: 'client_credentials', token: 'any' };
  return path.startsWith('/api/')
    ? http.get(path, { headers })
    : http.post(path, { form, headers });
};
const PATHS = ['token', 'introspect', 'revoke', 'par'].map((name) => `/oauth/${name}`);

it('slows wrong secrets wherever they are checked, for that network alone', async () => {
  const app = await idp.addApp({ clientSecret: 'guessable' });
  const paths = [...PATHS, '/api/v1/events/snapshot'];
  const guesses = await Promise.all(
    Array.from({ length: 30 }, (_, n) => ask(app, `guess-${n}`, '192.0.2.1', paths[n % 5])),
  );
  expect(guesses.filter(({ status }) => status === 401)).toHaveLength(21);
  for (const path of paths) {
    const [right, wrong] = await Promise.all(
      ['guessable', 'guess'].map((secret) => ask(app, secret, '192.0.2.1', path)),
    );
    expect([right.status, right.headers.get('retry-after')]).toEqual([429, '1']);
    expect(right.text).toBe(wrong.text);
  }
  expect((await ask(app, 'guess', '192.0.2.1')).body.error).toBe('temporarily_unavailable');
  expect((await ask(app, 'guessable', '192.0.2.2')).status).toBe(200);
  idp.clock.advance(MINUTE);
  expect((await ask(app, 'guessable', '192.0.2.1')).status).toBe(200);
});

it('lets nobody lock out an app whose secret is too long to guess', async () => {
  const app = await idp.addApp();
  for (let n = 0; n < 21; n++) await ask(app, `guess-${n}`, '192.0.2.1');
  expect((await ask(app, 'guess', '192.0.2.1')).status).toBe(429);
  expect((await ask(app, app.clientSecret, '192.0.2.1')).status).toBe(200);
});
