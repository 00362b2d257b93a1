import { english } from '@muster/i18n/english';
import { DAY } from '@muster/service-kit/time';
import { basic, httpClient } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import {
  decodeJwt,
  decodeProtectedHeader,
  exportJWK,
  generateKeyPair,
  SignJWT,
  UnsecuredJWT,
} from 'jose';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { linkIn, logIn, NEW_PASSWORD, withPolicy } from '../test/account.ts';
import { addStaff } from '../test/admin.ts';
import { authorize, refresh, submit, tokensFor } from '../test/oauth.ts';
import { PASSWORD, startTestIdp } from '../test/setup.ts';
import { hashPassword, verifyPassword } from './methods/password/hashing.ts';
import { faultOfPassword } from './methods/password/rules.ts';
import { newRecoverySet } from './methods/recovery-code/recovery-codes.ts';

// What docs/asvs.md claims and no feature's own tests show.
const RATE_LIMIT = 40;
let idp, peopleAtStart, admin;
beforeAll(async () => {
  idp = await startTestIdp({ MUSTER_RATE_LIMIT: String(RATE_LIMIT) });
  peopleAtStart = await idp.core.db.prisma.person.count();
  admin = await addStaff(idp, { roles: ['admin'] });
});
afterAll(() => idp.stop());

const statusWith = async (headers) =>
  (await httpClient(idp.url, headers).get('/api/v1/auth/status')).status;

it('starts with no account', () => {
  expect(peopleAtStart).toBe(0);
});

it("shows an auditor no applicant's username, not even through a search", async () => {
  const auditor = await addStaff(idp, { roles: ['auditor'] });
  const json = { name: 'Rae', email: 'rae@example.com', username: 'heron', password: NEW_PASSWORD };
  await idp.browser().post('/api/v1/auth/register', { json });
  const link = await linkIn(idp, json.email, /Confirm/);
  await idp.browser().post('/api/v1/auth/verify-email', { json: link });
  const search = '/registrations?filter[search]=heron';
  expect(await admin.list(search)).toMatchObject([{ username: 'heron' }]);
  expect(await auditor.list(search)).toEqual([]);
  expect((await auditor.list('/registrations')).map(({ username }) => username)).toEqual([
    undefined,
  ]);
});

describe('a password', () => {
  it.each([
    ['heron w', 8, /at least 8/],
    ['heron weir sky', 15, /at least 15/],
    ['Password123456789!', 15, /too common/],
    ['sunshinesunshine', 15, /too common/],
    ['Muster 2026 !!!!!', 15, /Choose/],
    ['onlylowercaseherons', 15, /^$/],
    ['739184026551907', 15, /^$/],
    ['鷺が九羽 堰のそば 🌊 にいる朝です', 15, /^$/],
    [`${'nine herons, '.repeat(19)}one weir`, 15, /^$/],
  ])(
    'is judged by length and commonness, not by its kinds of character (%#)',
    async (text, least, fault) => {
      expect(english((await faultOfPassword(text, least, [])) ?? '')).toMatch(fault);
    },
  );

  it("is not the organisation's name, even when an admin sets it", async () => {
    await withPolicy(idp, { organisationName: 'Sample Works' }, async () => {
      const json = { name: 'Bo', email: 'bo@example.com', password: 'Sample Works 2026!' };
      expect((await admin.post('/users', json)).code).toBe('password_weak');
    });
    const people = [
      { username: 'bo', name: 'Bo', email: 'bo@example.com', password: 'Weir Mills 1' },
    ];
    const { body } = await idp.apply({ policy: { organisationName: 'Weir Mills' }, people });
    expect(body.errors).toMatchObject([{ source: { pointer: '/people/0/password' } }]);
  });

  it('counts whole and in its own case, in either Unicode form', async () => {
    const long = `Café ${'by the weir '.repeat(10)}`;
    const hash = await hashPassword(long);
    const tries = [long.normalize('NFD'), long.toLowerCase(), long.trim()];
    expect(await Promise.all(tries.map((text) => verifyPassword(hash, text)))).toEqual([
      true,
      false,
      false,
    ]);
  });

  it.each([
    ['/sign-in', 'current-password'],
    ['/register', 'new-password'],
  ])('is masked on %s, and open to a password manager', async (path, purpose) => {
    const [field] = /<input[^>]*name="password"[^>]*>/.exec((await idp.browser().get(path)).text);
    expect(field).toContain('type="password"');
    expect(field.toLowerCase()).toContain(`autocomplete="${purpose}"`);
  });
});

it('makes recovery codes of 12 letters, and keeps them under salted Argon2id', async () => {
  const { codes, hashes } = await newRecoverySet();
  expect(new Set(codes).size).toBe(10);
  for (const code of codes) expect(code).toMatch(/^[a-z]{4}-[a-z]{4}-[a-z]{4}$/);
  for (const hash of hashes) expect(hash).toMatch(/^\$argon2id\$v=19\$[^$]+\$[^$]{22}\$[^$]{43}$/);
});

it('gives a new cookie of 256 bits for a password and for a code, and voids the old', async () => {
  const person = await idp.addPerson();
  const browser = await idp.signIn(person);
  const cookieNow = async () =>
    /muster_session=[\w-]{43}(?=;|$)/.exec(await browser.jar.getCookieString(idp.url))[0];
  const first = await cookieNow();
  await browser.post('/sign-in', { form: { identifier: person.username, password: PASSWORD } });
  const second = await cookieNow();
  const page = await authorize(browser, await idp.addApp(), { acr_values: ACR.otp });
  await submit(browser, page, { intent: 'code', code: person.code() });
  const cookies = [first, second, await cookieNow()];
  expect(await Promise.all(cookies.map((cookie) => statusWith({ cookie })))).toEqual([
    401, 401, 200,
  ]);
});

describe('an app', () => {
  it('is named on the consent page, with what it gets and for how long', async () => {
    const app = await idp.addApp({ name: 'Sample Wiki', trusted: false });
    const page = await authorize(await idp.signIn(admin), app, { scope: 'openid email' });
    expect(page.text).toMatch(/Allow Sample Wiki\?.*<li>[^<]*email.*until you withdraw/is);
  });

  it('needs its secret at every back-channel endpoint, and cannot register itself', async () => {
    const { clientId } = await idp.addApp({ deviceFlow: true });
    const form = { client_id: clientId, grant_type: 'client_credentials', token: 'sample' };
    for (const path of ['token', 'par', 'device', 'introspect', 'revoke']) {
      for (const headers of [{}, basic(clientId, 'not the secret')]) {
        const { body } = await httpClient(idp.url, headers).post(`/oauth/${path}`, { form });
        expect(body.error, path).toBe('invalid_client');
      }
    }
    const { body } = await idp.browser().get('/.well-known/openid-configuration');
    expect(body.registration_endpoint).toBeUndefined();
    expect(body.code_challenge_methods_supported).toEqual(['S256']);
  });

  it("opens the IdP's API with no unsigned, self-signed or ID token", async () => {
    const app = await idp.addApp();
    const tokens = await tokensFor(await idp.signIn(admin), app, { scope: 'openid identity' });
    const [claims, header] = [decodeJwt, decodeProtectedHeader].map((read) =>
      read(tokens.access_token),
    );
    const { privateKey, publicKey } = await generateKeyPair('ES256');
    const signed = (more, key) =>
      new SignJWT(claims).setProtectedHeader({ ...header, ...more }).sign(key);
    const given = [
      tokens.access_token,
      tokens.id_token,
      new UnsecuredJWT(claims).encode(),
      await signed({ jwk: await exportJWK(publicKey) }, privateKey),
      await signed({ alg: 'HS256' }, Buffer.from(app.clientSecret)),
    ];
    const statuses = given.map((token) => statusWith({ authorization: `Bearer ${token}` }));
    expect(await Promise.all(statuses)).toEqual([200, 401, 401, 401, 401]);
  });
});

it('lets a password outlast any number of years, and no refresh token its session', async () => {
  const app = await idp.addApp();
  const tokens = await tokensFor(await idp.signIn(admin), app, { scope: 'openid offline_access' });
  idp.clock.advance(3000 * DAY);
  expect((await refresh(app, tokens.refresh_token)).body.error).toBe('invalid_grant');
  expect((await logIn(idp, admin.username, PASSWORD)).status).toBe(200);
});

it('limits how many sign-ins one address can leave half-finished', async () => {
  idp.clock.advance(DAY);
  const statuses = [];
  for (let count = 0; count <= RATE_LIMIT; count++) {
    statuses.push((await idp.browser().get('/oauth/authorize')).status);
  }
  expect(statuses.indexOf(429)).toBe(RATE_LIMIT);
});
