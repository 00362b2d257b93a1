import { DAY, HOUR, MINUTE, SECOND } from '@muster/service-kit/time';
import { httpClient } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import { decodeJwt, decodeProtectedHeader } from 'jose';
import { generateSync } from 'otplib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  answerOf,
  authorize,
  follow,
  isActive,
  redeem,
  refresh,
  submit,
  tokensFor,
} from '../../../test/oauth.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

let idp, app, other;
beforeAll(async () => {
  idp = await startTestIdp();
  [app, other] = await Promise.all([
    idp.addApp(),
    idp.addApp({ trusted: false, scopes: ['openid', 'email'] }),
  ]);
});
afterAll(() => idp.stop());

const now = () => Math.floor(idp.clock.now() / 1000);
const credentials = (person) => ({ identifier: person.email, password: PASSWORD });
async function signedIn(fields) {
  const person = await idp.addPerson(fields);
  return { person, browser: await idp.signIn(person) };
}

describe('the code flow', () => {
  it('signs in on the page and gives tokens that carry the proof', async () => {
    const person = await idp.addPerson({ roles: ['hr'] });
    const browser = idp.browser();
    const page = await authorize(browser, app, {
      state: 's',
      nonce: 'n',
      scope: 'openid email attendance',
    });
    const wrong = await submit(browser, page, { ...credentials(person), password: 'no' });
    expect([wrong.status, wrong.text]).toEqual([422, expect.stringContaining(person.email)]);
    const answer = await submit(browser, page, credentials(person));
    expect(answerOf(answer).state).toBe('s');

    const { body } = await redeem(app, answer);
    const sid = (await browser.get('/api/v1/auth/status')).body.data.id;
    const proof = { sub: person.id, sid, acr: ACR.password, amr: ['pwd'], auth_time: now() };
    expect(decodeProtectedHeader(body.access_token)).toMatchObject({ alg: 'ES256', typ: 'at+jwt' });
    expect(decodeJwt(body.access_token)).toMatchObject({
      ...proof,
      aud: 'urn:muster:attendance',
      roles: ['hr'],
      epoch: 0,
      exp: now() + 300,
    });
    expect(decodeProtectedHeader(body.id_token).alg).toBe('RS256');
    expect(decodeJwt(body.id_token)).toMatchObject({ ...proof, nonce: 'n', email: person.email });
    const userinfo = await httpClient(idp.url).get('/oauth/userinfo', { token: body.access_token });
    expect(userinfo.body).toEqual({ sub: person.id, email: person.email, email_verified: true });
  });

  it('needs PKCE, a registered redirect, and a registered scope or resource', async () => {
    const { browser } = await signedIn();
    const errorOf = async (client, params) =>
      answerOf(await authorize(browser, client, params)).error;
    expect(
      await errorOf(app, { code_challenge: undefined, code_challenge_method: undefined }),
    ).toBe('invalid_request');
    expect(await errorOf(other, {})).toBe('invalid_scope');
    expect(await errorOf(other, { scope: 'openid', resource: 'urn:muster:identity' })).toBe(
      'invalid_target',
    );
    const elsewhere = await authorize(browser, app, { redirect_uri: 'http://localhost:9/other' });
    expect([elsewhere.status, elsewhere.headers.get('location')]).toEqual([400, null]);
  });

  it('asks for consent once, unless the app is trusted', async () => {
    const { browser } = await signedIn();
    const params = { scope: 'openid email' };
    const denied = await submit(browser, await authorize(browser, other, params), {
      answer: 'deny',
    });
    expect(answerOf(denied).error).toBe('access_denied');
    expect(answerOf(await authorize(browser, other, { ...params, prompt: 'none' })).error).toBe(
      'consent_required',
    );
    await submit(browser, await authorize(browser, other, params), { answer: 'allow' });
    expect((await tokensFor(browser, other, params)).id_token).toBeDefined();
  });

  it('gives at most one set of tokens for a code, and ends them when it is used again', async () => {
    const { browser } = await signedIn();
    const raced = await authorize(browser, app);
    const answers = await Promise.all(Array.from({ length: 20 }, () => redeem(app, raced)));
    const won = answers.filter(({ status }) => status !== 400);
    expect(won.map(({ status }) => status)).toEqual(won.length ? [200] : []);
    for (const { body } of won) expect(await isActive(app, body.access_token)).toBe(false);

    const answer = await authorize(browser, app);
    const { body } = await redeem(app, answer);
    expect(await isActive(app, body.access_token)).toBe(true);
    expect((await redeem(app, answer)).body.error).toBe('invalid_grant');
    expect(await isActive(app, body.access_token)).toBe(false);
    expect((await refresh(app, body.refresh_token)).body.error).toBe('invalid_grant');
  });

  it('takes two tabs to their own apps, and a tab left overnight to its app too', async () => {
    const person = await idp.addPerson();
    const browser = idp.browser();
    const [first, second, overnight] = [
      await authorize(browser, app, { state: '1' }),
      await authorize(browser, app, { state: '2' }),
      await authorize(browser, app, { state: '3' }),
    ];
    expect(answerOf(await submit(browser, second, credentials(person))).state).toBe('2');
    expect(answerOf(await submit(browser, first, credentials(person))).state).toBe('1');
    idp.clock.advance(14 * HOUR);
    const late = await submit(browser, overnight, credentials(person));
    expect([answerOf(late).state, (await redeem(app, late)).status]).toEqual(['3', 200]);
  });

  it('knows a browser by the session cookie alone, and sets no other for it', async () => {
    const { browser } = await signedIn();
    const answer = await authorize(browser, app);
    expect([!!answerOf(answer).code, answer.headers.getSetCookie()]).toEqual([true, []]);
    const { id: sid } = (await browser.get('/api/v1/auth/status')).body.data;
    const stranger = httpClient(idp.url, { cookie: `_session=${sid}` });
    const refusal = await authorize(stranger, app, { prompt: 'none' });
    expect(answerOf(refusal).error).toBe('login_required');
  });

  it('builds no URL from a forged host', async () => {
    const headers = { 'x-forwarded-host': 'forged.example', 'x-forwarded-proto': 'https' };
    const { text, body } = await idp
      .browser()
      .get('/.well-known/openid-configuration', { headers });
    expect(text).not.toContain('forged');
    expect(body).toMatchObject({ issuer: idp.url, token_endpoint: `${idp.url}/oauth/token` });
  });
});

describe('step-up in the browser', () => {
  it('asks only for the code, and raises the grant that the app already has', async () => {
    const { person, browser } = await signedIn();
    const before = await tokensFor(browser, app);
    const wish = { acr_values: ACR.otp, max_age: '300' };
    expect(answerOf(await authorize(browser, app, { ...wish, prompt: 'none' })).error).toBe(
      'login_required',
    );
    const page = await authorize(browser, app, wish);
    expect(page.text).not.toContain('type="password"');
    const { body } = await redeem(
      app,
      await submit(browser, page, { intent: 'code', code: person.code() }),
    );
    const provedAt = now();
    expect(decodeJwt(body.id_token)).toMatchObject({ acr: ACR.otp, amr: ['pwd', 'otp', 'mfa'] });
    expect(decodeJwt((await refresh(app, before.refresh_token)).body.access_token).acr).toBe(
      ACR.otp,
    );

    idp.clock.advance(4 * MINUTE);
    const lower = await tokensFor(browser, app, { ...wish, acr_values: ACR.email });
    expect(decodeJwt(lower.access_token)).toMatchObject({ acr: ACR.otp, auth_time: provedAt });
    idp.clock.advance(2 * MINUTE);
    expect((await authorize(browser, app, wish)).text).toContain('Confirm it’s you');
  });

  it.each([{ prompt: 'login' }, { max_age: '0' }, { max_age: '1' }])(
    'asks for the password again on %o',
    async (params) => {
      const { person, browser } = await signedIn();
      idp.clock.advance(5 * SECOND);
      const page = await authorize(browser, app, params);
      idp.clock.advance(5 * SECOND);
      const { body } = await redeem(app, await submit(browser, page, credentials(person)));
      expect(decodeJwt(body.id_token).auth_time).toBe(now());
    },
  );

  it('enrols a first authenticator after a mailed code', async () => {
    const { person, browser } = await signedIn({ totpSecret: undefined });
    const page = await submit(browser, await authorize(browser, app, { acr_values: ACR.otp }), {
      intent: 'mail',
    });
    const [code] = /\d{6}/.exec((await idp.mailbox.next(person.email)).text);
    const enrol = await submit(browser, page, { intent: 'code', code });
    const secret = /secret=(\w+)/.exec(enrol.text)[1];
    const codes = await submit(browser, enrol, { intent: 'enrol', code: generateSync({ secret }) });
    const answer = await follow(
      browser,
      browser.get(/href="([^"]+)"[^>]*>Continue/.exec(codes.text)[1].replaceAll('&amp;', '&')),
    );
    expect(decodeJwt((await redeem(app, answer)).body.id_token).acr).toBe(ACR.otp);
  });

  it('fails, rather than loops, on a level that cannot be met', async () => {
    const { browser } = await signedIn({ totpSecret: undefined, roles: ['hr'] });
    const unknown = await authorize(browser, app, { acr_values: 'urn:other' });
    expect(answerOf(unknown).error).toBe('unmet_authentication_requirements');
    const page = await authorize(browser, app, { acr_values: ACR.otp });
    const back = /href="(\/continue[^"]+)"/.exec(page.text)[1].replace('&amp;', '&');
    const resumed = await browser.get((await browser.get(back)).headers.get('location'));
    expect(answerOf(resumed).error).toBe('unmet_authentication_requirements');
  });
});

describe('refresh tokens', () => {
  it('serve two tabs at once, and end their family when reused long after', async () => {
    const { browser } = await signedIn();
    const { refresh_token: first } = await tokensFor(browser, app);
    const tabs = await Promise.all([refresh(app, first), refresh(app, first)]);
    idp.clock.advance(29 * SECOND);
    tabs.push(await refresh(app, first));
    const next = await Promise.all(tabs.map(({ body }) => refresh(app, body.refresh_token)));
    expect(next.map(({ status }) => status)).toEqual([200, 200, 200]);

    idp.clock.advance(5 * SECOND);
    expect((await refresh(app, first)).body.error).toBe('invalid_grant');
    expect((await refresh(app, next[0].body.refresh_token)).body.error).toBe('invalid_grant');
    expect(await isActive(app, next[1].body.access_token)).toBe(false);
  });

  it('serve each audience of the grant, and give new roles', async () => {
    const { person, browser } = await signedIn();
    const tokens = await tokensFor(browser, app, { scope: 'openid attendance identity' });
    const me = (token) => httpClient(idp.url).get('/api/v1/users/me', { token });
    expect((await me(tokens.access_token)).code).toBe('invalid_token');
    const resource = { resource: 'urn:muster:identity' };
    const { body } = await refresh(app, tokens.refresh_token, resource);
    expect((await me(body.access_token)).attributes.username).toBe(person.username);

    const { username, email } = person;
    await idp.apply({ people: [{ username, email, name: 'Sam', roles: ['auditor'] }] });
    expect((await me(body.access_token)).code).toBe('invalid_token');
    const renewed = await refresh(app, body.refresh_token, resource);
    expect(decodeJwt(renewed.body.access_token)).toMatchObject({ roles: ['auditor'], epoch: 1 });
  });

  it('keep a session alive for a day, but not through two idle hours', async () => {
    const [busy, idle] = [await signedIn(), await signedIn()];
    let token = (await tokensFor(busy.browser, app)).refresh_token;
    for (let passed = 0; passed + 110 * MINUTE < DAY; passed += 110 * MINUTE) {
      idp.clock.advance(110 * MINUTE);
      token = (await refresh(app, token)).body.refresh_token;
      expect(token).toBeDefined();
    }
    expect((await idle.browser.get('/api/v1/auth/status')).status).toBe(401);
    idp.clock.advance(11 * MINUTE);
    expect((await refresh(app, token)).body.error).toBe('invalid_grant');
  });
});

describe('sign-out', () => {
  it('ends the session at once for its own ID token, and asks first otherwise', async () => {
    const { browser } = await signedIn();
    const tokens = await tokensFor(browser, app);
    expect((await browser.get('/sign-out')).text).toContain('Sign out?');
    const hint = `/sign-out?id_token_hint=${tokens.id_token}`;
    expect(
      (await browser.get(`${hint}&post_logout_redirect_uri=http://localhost:9/x`)).status,
    ).toBe(400);
    const forged = await browser.post('/sign-out/confirm', {
      form: {},
      headers: { origin: 'http://localhost:9' },
    });
    expect([forged.status, await isActive(app, tokens.access_token)]).toEqual([403, true]);

    expect((await browser.get(hint)).text).toContain('You are signed out');
    expect(await isActive(app, tokens.access_token)).toBe(false);
    expect((await refresh(app, tokens.refresh_token)).body.error).toBe('invalid_grant');
  });
});
