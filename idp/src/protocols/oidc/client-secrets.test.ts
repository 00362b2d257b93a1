import { basic } from '@muster/test-kit';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startTestIdp } from '../../../test/setup.ts';

let idp;
beforeAll(async () => {
  idp = await startTestIdp();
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
