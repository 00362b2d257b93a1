import { HOUR, MINUTE, SECOND } from '@muster/service-kit/time';
import { basic } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import { generateSync } from 'otplib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { linkIn, logIn, mailSettled, NEW_PASSWORD, stepUpByMail } from '../../../test/account.ts';
import { answerOf, authorize, isActive, submit, tokensFor } from '../../../test/oauth.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

const ME = '/api/v1/users/me';
const currentPassword = PASSWORD;
const challengeOf = ({ headers }) => headers.get('www-authenticate');

let idp;
beforeAll(async () => {
  idp = await startTestIdp();
});
afterAll(() => idp.stop());

const post = (path, json) => idp.browser().post(`/api/v1/auth/${path}`, { json });
const stepUp = (browser, person, code) =>
  browser.put('/api/v1/auth/otp', { headers: basic(person.id, code) });
const changePassword = (browser, json) =>
  browser.patch('/api/v1/auth/update-password', {
    json: { currentPassword, newPassword: NEW_PASSWORD, ...json },
  });

async function resetLink({ email }) {
  await post('forgot-password', { email });
  return linkIn(idp, email, /Reset/);
}

it('leads from a reset back to the app, in the browser that began the sign-in alone', async () => {
  const [person, app] = [await idp.addPerson({ totpSecret: undefined }), await idp.addApp()];
  const hrefOf = ({ text }, label) => new RegExp(`href="([^"]+)"[^>]*>${label}<`).exec(text)[1];
  async function resetIn(opener, asker) {
    const forgot = hrefOf(await authorize(asker, app, { state: 'kept' }), 'Forgot your password.');
    await asker.post(forgot, { form: { email: person.email } });
    const { url } = await linkIn(idp, person.email, /Reset/);
    return hrefOf(await opener.post(url, { form: { newPassword: NEW_PASSWORD } }), 'Sign in');
  }
  const browser = idp.browser();
  const page = await browser.get(await resetIn(browser, browser));
  const form = { identifier: person.username, password: NEW_PASSWORD };
  expect(answerOf(await submit(browser, page, form))).toMatchObject({
    state: 'kept',
    code: expect.any(String),
  });
  expect(await resetIn(idp.browser(), idp.browser())).toBe(idp.settings.portalUrl);
});

describe('a change of email, password or factors', () => {
  const changes = (browser, password) =>
    Promise.all([
      browser.patch(ME, { json: { email: 'other@example.com', currentPassword: password } }),
      changePassword(browser, { currentPassword: password }),
      browser.post(`${ME}/authenticator`, { json: { currentPassword: password } }),
      browser.post(`${ME}/recovery-codes`, { json: { currentPassword: password } }),
    ]);

  it('needs the password, and a fresh code where a factor is enrolled: no mailed one', async () => {
    const person = await idp.addPerson();
    const browser = await idp.signIn(person, 'otp');
    for (const answer of await changes(browser, 'a guess'))
      expect(answer.code).toBe('password_wrong');
    idp.clock.advance(5 * MINUTE);
    await stepUpByMail(idp, browser, person);
    for (const answer of [...(await changes(browser, PASSWORD)), await browser.delete(ME)]) {
      expect(answer.status).toBe(401);
      expect(challengeOf(answer)).toContain(`acr_values="${ACR.otp}", max_age="300"`);
    }
  });

  it('gives no recovery codes for a mailed code', async () => {
    const person = await idp.addPerson({ totpSecret: undefined });
    const browser = await idp.signIn(person);
    await stepUpByMail(idp, browser, person);
    const answer = await browser.post(`${ME}/recovery-codes`, { json: { currentPassword } });
    expect(answer.code).toBe('no_factor');
  });
});

describe('the profile', () => {
  it('takes a name and a phone, and nothing that an admin sets', async () => {
    const browser = await idp.signIn(await idp.addPerson());
    const saved = await browser.patch(ME, {
      json: { name: ' Zoë <b> ', phone: '0049 30 5550101' },
    });
    expect(saved.attributes).toMatchObject({ name: 'Zoë <b>', phone: '+49305550101' });
    for (const json of [{ roles: ['admin'] }, { site: 'x' }, { username: 'x' }, { name: 'a\nb' }]) {
      expect((await browser.patch(ME, { json })).status).toBe(400);
    }
    expect((await browser.patch(ME, { json: { phone: null } })).attributes.phone).toBeNull();
  });

  it('counts a new email once it is confirmed, and tells the old address', async () => {
    const person = await idp.addPerson({ totpSecret: undefined });
    const browser = await idp.signIn(person);
    const json = { email: ' Moved@Example.com', currentPassword };
    const email = 'moved@example.com';
    expect((await browser.patch(ME, { json: { email } })).code).toBe('password_required');
    expect(challengeOf(await browser.patch(ME, { json }))).toContain(ACR.email);
    await stepUpByMail(idp, browser, person);
    const asked = await browser.patch(ME, { json });
    expect(asked.attributes).toMatchObject({ email: person.email, pendingEmail: email });

    const reset = await resetLink(person);
    const { url, token } = await linkIn(idp, email, /Confirm/);
    expect((await idp.browser().get(url)).status).toBe(200);
    expect((await logIn(idp, email, PASSWORD)).status).toBe(401);
    expect((await post('verify-email', { token })).status).toBe(200);
    expect((await post('verify-email', { token })).status).toBe(410);
    expect((await browser.get(ME)).attributes).toMatchObject({ email, pendingEmail: null });
    expect((await idp.mailbox.next(person.email, /was changed/)).text).toContain(email);
    expect((await idp.browser().get(reset.url)).status).toBe(410);
  });

  it("gives nobody a colleague's email, and does not say that it is taken", async () => {
    const [person, colleague] = [await idp.addPerson(), await idp.addPerson()];
    const browser = await idp.signIn(person, 'otp');
    const json = { email: colleague.email.toUpperCase(), currentPassword };
    expect((await browser.patch(ME, { json })).status).toBe(200);
    const { token } = await linkIn(idp, colleague.email, /Confirm/);
    expect((await post('verify-email', { token })).code).toBe('already_taken');
  });

  it('is deactivated by its owner, unless they are the last admin', async () => {
    const admin = await idp.signIn(await idp.addPerson({ roles: ['admin'] }), 'otp');
    expect((await admin.delete(ME)).code).toBe('last_admin');
    const person = await idp.addPerson({ totpSecret: undefined });
    const browser = await idp.signIn(person);
    expect((await browser.delete(ME)).status).toBe(204);
    expect((await logIn(idp, person.email, PASSWORD)).status).toBe(401);
    await idp.mailbox.next(person.email, /deactivated/);
  });
});

describe('a password', () => {
  it('once changed ends every session, token and link, and mails a notice', async () => {
    const person = await idp.addPerson({ totpSecret: undefined, name: 'Wilhelmina Sample' });
    const [browser, other, app] = [
      await idp.signIn(person),
      await idp.signIn(person),
      await idp.addApp(),
    ];
    const tokens = await tokensFor(other, app);
    const { token } = await resetLink(person);
    for (const newPassword of ['short', 'passwordpassword', 'wilhelmina sample', person.email]) {
      expect((await changePassword(browser, { newPassword })).code).toBe('password_weak');
    }
    expect((await changePassword(browser)).status).toBe(204);

    for (const each of [browser, other]) expect((await each.get(ME)).status).toBe(401);
    expect(await isActive(app, tokens.access_token)).toBe(false);
    expect((await post('reset-password', { token, newPassword: PASSWORD })).status).toBe(410);
    expect((await logIn(idp, person.email, NEW_PASSWORD)).status).toBe(200);
    const { text, html } = await idp.mailbox.next(person.email, /password was changed/);
    for (const part of [text, html]) expect(part).toContain('has ended');
  });

  it('is reset once, by a POST and within the hour', async () => {
    const person = await idp.addPerson({ totpSecret: undefined });
    const stale = await resetLink(person);
    idp.clock.advance(HOUR);
    expect((await idp.browser().get(stale.url)).text).toContain('Ask for a new link');

    const browser = await idp.signIn(person);
    const { url, token } = await resetLink(person);
    expect((await idp.browser().get(url)).status).toBe(200);
    for (let guess = 0; guess < 6; guess++) await logIn(idp, person.email, 'a guess');
    expect((await logIn(idp, person.email, 'a guess')).status).toBe(429);
    const reset = () => post('reset-password', { token, newPassword: NEW_PASSWORD });
    const answers = await Promise.all([reset(), reset(), reset()]);
    expect(answers.map(({ status }) => status).sort()).toEqual([204, 410, 410]);
    expect((await browser.get(ME)).status).toBe(401);
    expect((await logIn(idp, person.email, NEW_PASSWORD)).status).toBe(200);
  });

  it('is not reset by the mailbox alone where a factor is enrolled', async () => {
    const person = await idp.addPerson();
    const browser = await idp.signIn(person);
    const { token } = await resetLink(person);
    const reset = (json) => post('reset-password', { token, newPassword: NEW_PASSWORD, ...json });
    await browser.post('/api/v1/auth/otp?media=email');
    const [mailed] = /\b\d{6}\b/.exec((await idp.mailbox.next(person.email, /code/)).text);
    expect((await reset()).code).toBe('second_factor_required');
    expect((await reset({ code: mailed })).code).toBe('code_wrong');
    expect((await reset({ code: person.code(), newPassword: 'short' })).code).toBe('password_weak');
    expect((await reset({ code: person.code() })).status).toBe(204);
    expect((await logIn(idp, person.email, NEW_PASSWORD)).attributes.acr).toBe(ACR.password);
  });

  it('is asked for alike with and without an account, and floods nobody', async () => {
    const person = await idp.addPerson({ email: 'kim@example.com' });
    // The Kelvin sign folds to k: the mail must go to the stored address.
    const asked = [...Array(7).fill(' \u212Aim@EXAMPLE.com'), 'nobody@example.com'];
    for (const email of asked) {
      expect(await post('forgot-password', { email })).toMatchObject({ status: 202, text: '' });
      // Or the next link would replace this one before it has left.
      await mailSettled(idp);
    }
    expect(await idp.mailbox.all(person.email)).toHaveLength(5);
    expect(await idp.mailbox.all('nobody@example.com')).toEqual([]);
  });
});

describe('an authenticator', () => {
  const begin = async (browser) =>
    (await browser.post(`${ME}/authenticator`, { json: { currentPassword } })).attributes;
  const confirm = (browser, key) =>
    browser.put(`${ME}/authenticator`, { json: { code: generateSync({ secret: key.secret }) } });

  it('works until its successor is confirmed, which brings recovery codes', async () => {
    const person = await idp.addPerson();
    const browser = await idp.signIn(person, 'otp');
    const key = await begin(browser);
    expect((await stepUp(browser, person, person.code(1))).status).toBe(200);
    const { recoveryCodes } = (await confirm(browser, key)).attributes;
    expect(new Set(recoveryCodes).size).toBe(10);
    idp.clock.advance(90 * SECOND);
    expect((await stepUp(browser, person, person.code())).code).toBe('code_wrong');
    await idp.mailbox.next(person.email, /authenticator was replaced/);

    expect((await stepUp(browser, person, recoveryCodes[0])).status).toBe(200);
    expect((await browser.get(`${ME}/recovery-codes`)).attributes).toEqual({ remaining: 9 });
    const made = await browser.post(`${ME}/recovery-codes`, { json: { currentPassword } });
    expect((await stepUp(browser, person, recoveryCodes[1])).code).toBe('code_wrong');
    const { token } = await resetLink(person);
    const [code] = made.attributes.codes;
    const reset = await post('reset-password', { token, code, newPassword: NEW_PASSWORD });
    expect(reset.status).toBe(204);
  });

  it('that a mailed code began is refused once its owner has a role', async () => {
    const person = await idp.addPerson({ totpSecret: undefined });
    const browser = await idp.signIn(person);
    await stepUpByMail(idp, browser, person);
    const key = await begin(browser);
    const { username, email, name } = person;
    await idp.apply({ people: [{ username, email, name, roles: ['hr'] }] });
    expect((await confirm(browser, key)).code).toBe('enrolment_link_required');
  });
});

describe("one's own records", () => {
  const SESSIONS = '/api/v1/sessions/me';

  it('list sessions, and end one or all others, but never those of someone else', async () => {
    const person = await idp.addPerson();
    const [here, phone, third] = [
      await idp.signIn(person),
      idp.browser(),
      await idp.signIn(person),
    ];
    await phone.post('/api/v1/auth/login', {
      json: { identifier: person.email, password: PASSWORD },
      headers: {
        'user-agent': 'Mozilla/5.0 (Android 14; Mobile; rv:130.0) Gecko/130.0 Firefox/130.0',
      },
    });
    await tokensFor(phone, await idp.addApp({ name: 'Wiki' }));
    const { data } = (await here.get(SESSIONS)).body;
    expect(data.map(({ attributes }) => attributes.current)).toEqual([true, false, false]);
    const { id, attributes } = data.find(({ attributes }) => attributes.apps.includes('Wiki'));
    expect(attributes.device).toBe('Firefox on Android');

    const stranger = await idp.signIn(await idp.addPerson());
    expect((await stranger.get(`${SESSIONS}/${id}`)).status).toBe(404);
    expect((await stranger.delete(`${SESSIONS}/${id}`)).status).toBe(404);
    const alive = () =>
      Promise.all([here, phone, third, stranger].map(async (each) => (await each.get(ME)).status));
    await here.delete(`${SESSIONS}/${id}`);
    expect(await alive()).toEqual([200, 401, 200, 200]);
    await here.delete(SESSIONS);
    expect(await alive()).toEqual([200, 401, 401, 200]);
  });

  it('page and search the history, and export it all without a secret', async () => {
    const person = await idp.addPerson();
    await logIn(idp, person.email, 'a guess');
    const browser = await idp.signIn(person, 'otp');
    const first = (await browser.get(`${ME}/history?page[size]=2`)).body;
    const rest = (await browser.get(first.links.next)).body;
    expect([...first.data, ...rest.data].map(({ attributes }) => attributes)).toMatchObject([
      { description: 'Code accepted', by: 'you', acr: ACR.otp },
      { description: 'Signed in', by: 'you' },
      { description: 'Sign-in failed', by: 'unknown', address: expect.any(String) },
      { description: 'Account created', by: 'admin', address: null },
    ]);
    expect((await browser.get(`${ME}/history?filter[search]=FAILED`)).body.data).toHaveLength(1);
    expect((await browser.get(`${ME}/history?filter[search]=%25`)).body.data).toEqual([]);

    const { body, text } = await browser.get(`${ME}/data`);
    expect(body).toMatchObject({ profile: { email: person.email }, authenticators: [{}] });
    expect(body.history).toHaveLength(5);
    expect(text).not.toMatch(new RegExp(`argon2|hash|secret|${person.totpSecret}`, 'i'));
  });
});
