import { basic, httpClient } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import { generateSync } from 'otplib';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { logIn } from '../../../test/account.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

let idp;
beforeAll(async () => void (idp = await startTestIdp()));
afterAll(() => idp.stop());

it("makes the first admin once, only after a code, and keeps the page's language", async () => {
  const newLink = async () => {
    const token = idp.settings.operatorToken;
    return (await httpClient(idp.url).post('/api/v1/operator/setup-link', { token })).attributes
      .url;
  };
  const [replaced, url] = [await newLink(), await newLink()];
  const browser = idp.browser();
  expect([(await browser.get(replaced)).status, (await browser.get(url)).status]).toEqual([
    410, 200,
  ]);

  const account = { name: 'Ada Example', email: 'ada@example.com', username: 'ada' };
  const weak = await browser.post(url, { form: { ...account, password: 'passwordpassword' } });
  expect(weak.text).toContain('too common');
  expect(weak.text).toContain('Ada Example');
  const { text } = await browser.post(url, { form: { ...account, password: PASSWORD } });
  const candidate = /name="candidate" value="([^"]+)"/.exec(text)[1];
  expect((await browser.post(url, { form: { candidate, code: '1' } })).status).toBe(422);
  expect((await logIn(idp, 'ada', PASSWORD)).status).toBe(401);

  await browser.get(`${url}&language=de`);
  const code = generateSync({ secret: /secret=(\w+)/.exec(text)[1] });
  expect((await browser.post(url, { form: { candidate, code } })).status).toBe(200);
  const { userId, acr } = (await browser.get('/api/v1/auth/status')).attributes;
  expect([acr, (await logIn(idp, 'ada', PASSWORD)).status]).toEqual([ACR.otp, 200]);
  const { roles, locale } = (await browser.get('/api/v1/users/me')).attributes;
  expect([roles, locale]).toEqual([['admin', 'hr'], 'de']);
  expect((await idp.browser().get('/sign-in')).text).toContain('Passwort vergessen?');
  expect((await browser.put('/api/v1/auth/otp', { headers: basic(userId, code) })).status).toBe(
    410,
  );
  expect([(await browser.get(url)).status, await newLink()]).toEqual([410, null]);
});
