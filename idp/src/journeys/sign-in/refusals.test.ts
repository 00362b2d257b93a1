import { MINUTE } from '@muster/service-kit/time';
import { httpClient } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import { generateSync } from 'otplib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { linkIn, logIn, NEW_PASSWORD, withPolicy } from '../../../test/account.ts';
import { addStaff } from '../../../test/admin.ts';
import { answerOf, authorize, follow, submit } from '../../../test/oauth.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

let idp, admin;
beforeAll(async () => {
  idp = await startTestIdp();
  admin = await addStaff(idp, { roles: ['admin'], groups: ['Finance'] });
});
afterAll(() => idp.stop());

const post = (path, json) => idp.browser().post(`/api/v1/auth/${path}`, { json });
const register = (email) => post('register', { name: 'Rae Sample', email, password: NEW_PASSWORD });
const confirm = async (email) => post('verify-email', await linkIn(idp, email, /Confirm/));
async function refusalOf(identifier, password) {
  const { status, code, body } = await logIn(idp, identifier, password);
  expect([status, code]).toEqual([401, 'invalid_credentials']);
  return body.errors[0].detail;
}

describe('a refused password', () => {
  it('tells the true state only if it is right', async () => {
    await register('rae@example.com');
    const link = await linkIn(idp, 'rae@example.com', /Confirm/);
    expect(await refusalOf('Rae@example.com', NEW_PASSWORD)).toContain('not confirmed yet');
    await post('verify-email', link);
    expect(await refusalOf('rae@example.com', NEW_PASSWORD)).toContain('approval');
    const leaver = await idp.addPerson({ active: false });
    expect(await refusalOf(leaver.username, PASSWORD)).toContain('deactivated');
    for (const name of ['rae@example.com', leaver.username]) {
      expect(await refusalOf(name, 'wrong')).toBe(await refusalOf('nobody', 'wrong'));
    }
  });

  it('shows no account, and wins no guesses, to whoever registers its email', async () => {
    const { email } = await idp.addPerson();
    await register(email);
    await idp.mailbox.next(email, /already have/);
    for (let i = 0; i < 6; i++)
      expect(await refusalOf(email, NEW_PASSWORD)).toContain('not confirmed yet');
    expect((await logIn(idp, email, PASSWORD)).status).toBe(429);
  });
});

it('takes a phone as it was typed when saved, with one count for all its spellings', async () => {
  await idp.addPerson({ phone: '0049 171 5550123' });
  expect((await logIn(idp, '0049 171 5550123', PASSWORD)).status).toBe(200);
  for (let i = 1; i <= 6; i++) await refusalOf(`0049${' '.repeat(i)}1715550123`, 'wrong');
  expect((await logIn(idp, '+491715550123', PASSWORD)).status).toBe(429);
  const { username } = await idp.addPerson({ username: '0012345678' });
  expect((await logIn(idp, username, PASSWORD)).status).toBe(200);
});

it('mails an approved person their set-up link where mailed codes are off', async () => {
  await register('ros@example.com');
  const { id } = (await confirm('ros@example.com')).body.data;
  await withPolicy(idp, { minimumAcr: ACR.otp, mailedCodes: false }, async () => {
    expect((await admin.post(`/registrations/${id}/approval`, {})).attributes.setUpLinkMailed).toBe(
      true,
    );
    const { url } = await linkIn(idp, 'ros@example.com', /is ready/);
    const browser = idp.browser();
    const { text } = await browser.post(url, { form: { currentPassword: NEW_PASSWORD } });
    const [, draft] = /name="draft" value="([^"]+)"/.exec(text);
    await browser.post(url, {
      form: { draft, code: generateSync({ secret: /secret=(\w+)/.exec(text)[1] }) },
    });
    expect((await browser.get('/api/v1/users/me')).status).toBe(200);
  });
});

describe('someone in none of the groups of an app', () => {
  async function outsider() {
    const app = await idp.addApp({ name: 'Sample Ledger', allowedGroups: ['Finance'] });
    const person = await idp.addPerson();
    const browser = httpClient(idp.url, { accept: 'text/html' });
    await browser.post('/sign-in', { form: { identifier: person.username, password: PASSWORD } });
    return { app, person, browser };
  }

  it('is told why, as are the app and the audit log', async () => {
    const { app, person, browser } = await outsider();
    expect(answerOf(await authorize(browser, app, { prompt: 'none' })).error).toBe('access_denied');
    const page = await authorize(browser, app, { state: 'kept' });
    expect([page.status, page.text]).toEqual([
      403,
      expect.stringContaining('no access to Sample Ledger'),
    ]);
    expect(answerOf(await submit(browser, page, {}))).toMatchObject({
      error: 'access_denied',
      state: 'kept',
    });

    const entries = await admin.list(
      `/audit?filter[action]=app.refused&filter[person]=${person.id}`,
    );
    expect(entries).toMatchObject([{ particulars: expect.stringContaining('App: Sample Ledger') }]);
    const own = await browser.get('/api/v1/users/me/history', { headers: { accept: undefined } });
    expect(own.body.data[0].attributes.description).toMatch(/groups: Sample Ledger$/);
  });

  it('gets in by a reload once they are added', async () => {
    const { app, person, browser } = await outsider();
    const page = await authorize(browser, app);
    await admin.patch(`/users/${person.id}`, { groups: ['Finance'] });
    expect(answerOf(await follow(browser, browser.get(page.url))).code).toBeDefined();
  });
});

it('ends a half-finished sign-in with its lock, and tells a fresh one of the lock', async () => {
  const [person, app] = [await idp.addPerson(), await idp.addApp()];
  async function atTheCode() {
    const browser = await idp.signIn(person);
    return { browser, page: await authorize(browser, app, { acr_values: ACR.otp }) };
  }
  const answer = ({ browser, page }, code) => submit(browser, page, { intent: 'code', code });
  const early = await atTheCode();
  for (const code of '123') await answer(early, code);
  idp.clock.advance(MINUTE);
  const fresh = await atTheCode();
  expect(fresh.page.text).toContain('your codes are locked for 4 minutes');

  idp.clock.advance(4 * MINUTE);
  expect((await answer(early, person.code())).text).toContain('Sign in again');
  expect(answerOf(await answer(fresh, person.code())).code).toBeDefined();
});
