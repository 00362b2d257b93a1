import { SYSTEM } from '@muster/service-kit/audit';
import { DAY, HOUR } from '@muster/service-kit/time';
import { basic } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import argon2 from 'argon2';
import { generateSync } from 'otplib';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import {
  linkIn,
  logIn,
  mailSettled,
  NEW_PASSWORD,
  recoveryCodesIn,
  stepUpByMail,
  withPolicy,
} from '../../../test/account.ts';
import { authorize, follow, redeem, submit } from '../../../test/oauth.ts';
import { softPasskey } from '../../../test/passkey.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

let idp;
beforeAll(async () => {
  idp = await startTestIdp();
});
afterAll(() => idp.stop());

const post = (path, json) => idp.browser().post(`/api/v1/auth/${path}`, { json });
const statusOf = async (browser) => (await browser.get('/api/v1/auth/status')).attributes;

describe('registration', () => {
  const register = (email, more) =>
    post('register', { name: 'Rae Sample', email, password: NEW_PASSWORD, ...more });
  const verify = async (email) => post('verify-email', await linkIn(idp, email, /Confirm/));

  it('waits for the mailbox and then for an admin, who approves or refuses', async () => {
    const person = await idp.addPerson({ roles: ['admin'] });
    const admin = await idp.signIn(person, 'otp');
    const waiting = async () => (await admin.get('/api/v1/registrations')).body.data;
    await register('rae@example.com', { username: 'Rae', roles: ['admin'] });
    await register('rex@example.com');
    expect(await waiting()).toEqual([]);
    expect((await verify('rae@example.com')).attributes.status).toBe('awaiting_approval');
    await verify('rex@example.com');
    await idp.mailbox.next(person.email, /registration is waiting/);
    expect((await logIn(idp, 'rae', NEW_PASSWORD)).status).toBe(401);

    const [rae, rex] = (await waiting()).map(({ id }) => `/api/v1/registrations/${id}`);
    const approve = (path, json) => admin.post(`${path}/approval`, { json });
    expect((await approve(rae, { username: person.username })).code).toBe('already_taken');
    expect((await approve(rae, { employeeNumber: '007' })).status).toBe(201);
    expect((await admin.delete(rex)).status).toBe(204);
    expect((await approve(rex, {})).status).toBe(404);
    await idp.mailbox.next('rae@example.com', /is ready/);
    await idp.mailbox.next('rex@example.com', /not approved/);
    const browser = idp.browser();
    await browser.post('/sign-in', { form: { identifier: 'rae', password: NEW_PASSWORD } });
    const me = (await browser.get('/api/v1/users/me')).attributes;
    expect(me).toMatchObject({ roles: [], employeeNumber: '007' });
  });

  it('admits the listed domains at once, and nobody once it is off', async () => {
    await withPolicy(
      idp,
      { registration: 'domains', registrationDomains: ['example.org'] },
      async () => {
        for (const email of [
          'a@sub.example.org',
          'a@notexample.org',
          'a@example.org.example.com',
        ]) {
          expect((await register(email)).code).toBe('domain_not_allowed');
        }
        await register('Zoe\u0308@Example.org ');
        await register('zo\u00eb@example.org', { username: 'second-zoe' });
        expect((await verify('zo\u00eb@example.org')).attributes.status).toBe('active');
        expect((await verify('zo\u00eb@example.org')).status).toBe(410);
        expect((await logIn(idp, 'ZOE\u0308@example.org', NEW_PASSWORD)).status).toBe(200);
        await register('late@example.org');
      },
    );
    await withPolicy(idp, { registration: 'off' }, async () => {
      expect((await register('new@example.org')).code).toBe('registration_closed');
      expect((await verify('late@example.org')).code).toBe('registration_closed');
      expect((await idp.browser().get('/sign-in')).text).not.toContain('Register');
    });
  });

  it('answers alike, after the same hashing, for an email that has an account', async () => {
    const person = await idp.addPerson();
    const hash = vi.spyOn(argon2, 'hash');
    for (const email of [person.email, 'unknown@example.com']) {
      expect(await register(email)).toMatchObject({ status: 202, text: '' });
      expect(hash.mock.calls.splice(0)).toHaveLength(1);
    }
    hash.mockRestore();
    expect((await idp.mailbox.next(person.email, /already have/)).text).not.toContain('token=');
  });

  it("gives nobody a username that is, or could be, someone else's", async () => {
    const person = await idp.addPerson();
    for (const username of [person.email, 'boss\uff20example.com', '+4930123456']) {
      expect((await register('copy@example.com', { username })).status).toBe(400);
    }
    await register('copy@example.com', { username: person.username });
    const { url } = await linkIn(idp, 'copy@example.com', /Confirm/);
    const send = (form) => idp.browser().post(url, { form });
    expect((await send({ currentPassword: PASSWORD })).text).toContain('not the password');
    expect((await send({ currentPassword: NEW_PASSWORD })).text).toContain('Another username');
    expect((await send({ currentPassword: NEW_PASSWORD, username: 'copy' })).status).toBe(200);
  });
});

describe('a link from an admin', () => {
  const inTransaction = (name, ...args) =>
    idp.core.db.transaction((tx) => idp.core.invitations[name](tx, SYSTEM, ...args));
  const draftOf = ({ text }) => /name="draft" value="([^"]+)"/.exec(text)[1];
  const scan = (page) => ({
    draft: draftOf(page),
    code: generateSync({ secret: /secret=(\w+)/.exec(page.text)[1] }),
  });

  async function invited(fields) {
    const person = await idp.addPerson({ password: undefined, totpSecret: undefined, ...fields });
    expect(await inTransaction('invite', [person, person])).toBe(1);
    return { person, browser: idp.browser(), ...(await linkIn(idp, person.email, /invitation/)) };
  }

  it('takes the holder of a role through password and authenticator, once', async () => {
    const { person, browser, url } = await invited({ roles: ['hr'] });
    expect((await browser.get(url)).status).toBe(200);
    expect((await browser.post(url, { form: { password: 'short' } })).status).toBe(422);
    const page = await browser.post(url, { form: { password: NEW_PASSWORD } });
    const form = scan(page);
    for (const wrong of [{ intent: 'skip' }, { code: '1' }, { draft: 'x' }]) {
      expect((await browser.post(url, { form: { ...form, ...wrong } })).status).toBe(422);
    }
    expect(recoveryCodesIn(await browser.post(url, { form }))).toHaveLength(10);
    expect((await statusOf(browser)).acr).toBe(ACR.otp);
    const again = await browser.put('/api/v1/auth/otp', { headers: basic(person.id, form.code) });
    expect(again.code).toBe('code_used');
    expect((await browser.post(url, { form })).status).toBe(410);
    expect(await inTransaction('invite', [person])).toBe(0);
  });

  it('lets someone without a role go on with mailed codes, and lapses after a week', async () => {
    const { browser, url } = await invited();
    const late = await invited();
    const draft = draftOf(await browser.post(url, { form: { password: NEW_PASSWORD } }));
    const form = { draft, intent: 'skip' };
    expect((await late.browser.post(late.url, { form })).status).toBe(422);
    expect((await browser.post(url, { form })).status).toBe(303);
    expect((await statusOf(browser)).acr).toBe(ACR.password);
    await mailSettled(idp);
    idp.clock.advance(7 * DAY);
    const { status, text } = await late.browser.get(late.url);
    expect([status, text]).toEqual([410, expect.stringContaining('ask an admin')]);
  });

  it('sets no password without the authenticator that an import brought', async () => {
    const { person, browser, url } = await invited({
      totpSecret: 'JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP',
    });
    const form = { password: NEW_PASSWORD, newPassword: NEW_PASSWORD };
    expect((await browser.post(url, { form })).text).toContain('has a second factor');
    expect((await browser.post(url, { form: { ...form, code: person.code() } })).status).toBe(200);
  });

  it('enrols an authenticator only with the password, unless it is to recover that too', async () => {
    const person = await idp.addPerson({ roles: ['hr'], totpSecret: undefined });
    const browser = idp.browser();
    const recovery = await inTransaction('enrolmentLink', person, { newPassword: true });
    expect((await browser.get(recovery.url)).text).toContain('Choose a password');
    const { url } = await inTransaction('enrolmentLink', person);
    expect((await browser.get(recovery.url)).status).toBe(410);
    const guess = { password: NEW_PASSWORD, currentPassword: NEW_PASSWORD };
    expect((await browser.post(url, { form: guess })).status).toBe(422);
    const form = scan(await browser.post(url, { form: { currentPassword: PASSWORD } }));
    await browser.post(url, { form });
    expect(await statusOf(browser)).toMatchObject({ acr: ACR.otp, methods: { recovery: true } });
    const second = await inTransaction('enrolmentLink', person);
    expect((await browser.post(second.url, { form })).text).toContain('already have');
  });
});

describe('a passkey', () => {
  const NEW = '/passkeys/new';
  const named = { name: 'Key', currentPassword: PASSWORD };

  async function holder(fields) {
    const person = await idp.addPerson(fields);
    const browser = await idp.signIn(person, person.totpSecret ? 'otp' : 'password');
    if (!person.totpSecret) await stepUpByMail(idp, browser, person);
    const passkey = softPasskey();
    const page = await browser.post(NEW, { form: named });
    const codes = recoveryCodesIn(await submit(browser, page, { ...passkey(page), name: 'Key' }));
    const [{ id }] = (await browser.get('/api/v1/users/me/passkeys')).body.data;
    return { person, browser, passkey, codes, path: `/api/v1/users/me/passkeys/${id}` };
  }

  async function signInWith(passkey, quirks) {
    const browser = idp.browser();
    const form = passkey(await browser.get('/sign-in'), quirks);
    await browser.post('/sign-in', { form });
    return { form, status: await statusOf(browser) };
  }

  it('is not added with a password alone, nor by mail for the holder of a role', async () => {
    const plain = await idp.signIn(await idp.addPerson({ totpSecret: undefined }));
    expect((await follow(plain, plain.post(NEW, { form: named }))).text).toContain(
      'Mail me a code',
    );
    const person = await idp.addPerson({ totpSecret: undefined, roles: ['hr'] });
    const browser = await idp.signIn(person);
    await stepUpByMail(idp, browser, person);
    expect((await browser.post(NEW, { form: named })).status).toBe(403);
    const form = { ...softPasskey()(await idp.browser().get('/sign-in')), name: 'Key' };
    await browser.post(NEW, { form });
    expect((await statusOf(browser)).methods.passkey).toBe(false);
  });

  it('signs in once for each challenge, verified, on this origin, and never as a copy', async () => {
    const { person, passkey } = await holder();
    const { form, status } = await signInWith(passkey);
    expect(status).toMatchObject({ userId: person.id, acr: ACR.passkey, amr: ['pop', 'mfa'] });
    await idp.emptyRedis();
    for (const credential of [form.credential, 'null', '{', '{"id":"\\u0000"}', '{"id":"a"}']) {
      const answer = await idp.browser().post('/sign-in', { form: { ...form, credential } });
      expect(answer.status).toBe(422);
    }
    expect((await signInWith(passkey, { counter: 5 })).status).toBeDefined();
    for (const quirks of [{ verified: false }, { origin: 'https://example.com' }, { counter: 5 }]) {
      expect((await signInWith(passkey, { counter: 6, ...quirks })).status).toBeUndefined();
    }
    const { username, email, name } = person;
    await idp.apply({ people: [{ username, email, name, active: false }] });
    expect((await signInWith(passkey, { counter: 7 })).status).toBeUndefined();
  });

  it('gets a new challenge in a tab that was left overnight', async () => {
    const [{ passkey }, browser] = [await holder(), idp.browser()];
    const form = passkey(await browser.get('/sign-in'));
    idp.clock.advance(12 * HOUR);
    const page = await browser.post('/sign-in', { form });
    expect(page.text).toContain('open for too long');
    await submit(browser, page, passkey(page));
    expect((await statusOf(browser)).acr).toBe(ACR.passkey);
  });

  it("steps up for an app and lifts a lock, and a colleague's does neither", async () => {
    const [{ person, passkey }, colleague] = [await holder(), await holder()];
    const [browser, app] = [await idp.signIn(person), await idp.addApp()];
    for (const code of '123')
      await browser.put('/api/v1/auth/otp', { headers: basic(person.id, code) });
    const page = await authorize(browser, app, { acr_values: ACR.passkey });
    expect((await submit(browser, page, colleague.passkey(page))).status).toBe(422);
    expect((await statusOf(browser)).lockedUntil).not.toBeNull();
    expect((await redeem(app, await submit(browser, page, passkey(page)))).status).toBe(200);
    expect(await statusOf(browser)).toMatchObject({ acr: ACR.passkey, lockedUntil: null });

    const json = { name: 'Mine', currentPassword: PASSWORD };
    expect((await browser.patch(colleague.path, { json })).status).toBe(404);
    expect((await browser.delete(colleague.path, { json })).status).toBe(404);
  });

  it('guards a password reset, and takes the recovery codes along as the last factor', async () => {
    const { person, passkey, codes, path } = await holder({ totpSecret: undefined });
    await post('forgot-password', { email: person.email });
    const browser = idp.browser();
    const { url } = await linkIn(idp, person.email, /Reset/);
    const page = await browser.post(url, { form: { newPassword: NEW_PASSWORD } });
    expect(page.status).toBe(422);
    const reset = await submit(browser, page, { ...passkey(page), newPassword: NEW_PASSWORD });
    expect(reset.status).toBe(200);

    await browser.post('/sign-in', { form: passkey(await browser.get('/sign-in')) });
    const json = { currentPassword: NEW_PASSWORD };
    await withPolicy(idp, { minimumAcr: ACR.otp }, async () => {
      expect((await browser.delete(path, { json })).code).toBe('last_factor');
    });
    expect((await browser.delete(path, { json })).status).toBe(204);
    await idp.mailbox.next(person.email, /passkey was removed/);
    expect((await signInWith(passkey)).status).toBeUndefined();
    const recovery = await browser.put('/api/v1/auth/otp', { headers: basic(person.id, codes[0]) });
    expect(recovery.code).toBe('code_wrong');
  });
});
