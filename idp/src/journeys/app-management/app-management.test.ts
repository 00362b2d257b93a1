import { generateKeyPairSync } from 'node:crypto';
import { DAY, HOUR, MINUTE, SECOND } from '@muster/service-kit/time';
import { basic, eventually, httpClient } from '@muster/test-kit';
import { ACR, createTokenGuard } from '@muster/token-guard';
import { createLocalJWKSet, decodeJwt, decodeProtectedHeader, jwtVerify } from 'jose';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { answerOf, authorize, isActive, refresh, submit, tokensFor } from '../../../test/oauth.ts';
import { startTestIdp } from '../../../test/setup.ts';

const CALLBACK = 'http://localhost:9/callback';
let idp, adminPerson, admin, staffPerson, staff, service, guard;

async function signInAgain() {
  admin = await idp.signIn(adminPerson, 'otp');
  staff = await idp.signIn(staffPerson);
}
beforeAll(async () => {
  idp = await startTestIdp({ MUSTER_KEY_ROTATION_DAYS: '10' });
  adminPerson = await idp.addPerson({ roles: ['admin'], groups: ['Finance'] });
  staffPerson = await idp.addPerson({ groups: ['Sales'] });
  await signInAgain();
  service = await idp.addApp();
  guard = createTokenGuard({ ...service, issuer: idp.url, audience: 'urn:muster:attendance' });
  await guard.ready;
});
afterAll(async () => {
  await guard.close();
  await idp.stop();
});

const post = (path, json) => admin.post(`/api/v1${path}`, { json });
const patch = (path, json) => admin.patch(`/api/v1${path}`, { json });
const pointerOf = ({ body }) => body.errors[0].source.pointer;
const asApp = (clientId, secret) => ({
  clientId,
  redirectUri: CALLBACK,
  http: httpClient(idp.url, basic(clientId, secret)),
});
const machineToken = ({ http }, form) =>
  http.post('/oauth/token', { form: { grant_type: 'client_credentials', ...form } });
const check = (token) => guard.check({ headers: { authorization: `Bearer ${token}` } });
const isRefused = (token) =>
  eventually(() => expect(check(token)).rejects.toMatchObject({ code: 'invalid_token' }));

async function register(fields) {
  const usual = {
    name: 'Sample',
    kind: 'web',
    redirectUris: [CALLBACK],
    scopes: ['openid', 'attendance'],
    trusted: true,
  };
  const { body, status } = await post('/apps', { ...usual, ...fields });
  expect(status).toBe(201);
  return { ...asApp(body.data.id, body.data.attributes.clientSecret), ...body.data.attributes };
}

describe('apps', () => {
  it('get an id from their name, and a secret that is shown once', async () => {
    const [first, second] = [
      await register({ name: 'Café Wiki' }),
      await register({ name: 'Café Wiki' }),
    ];
    expect([first.clientId, second.clientId]).toEqual(['cafe-wiki', 'cafe-wiki-2']);
    expect((await tokensFor(staff, first)).id_token).toBeDefined();

    const page = await admin.get('/api/v1/apps?filter[search]=CAF&page[size]=1');
    const rest = await admin.get(page.body.links.next);
    expect([page.body.data.length, rest.body.data.length, rest.body.links.next]).toEqual([
      1,
      1,
      null,
    ]);
    const read = await admin.get('/api/v1/apps/cafe-wiki');
    expect(read.attributes).toMatchObject({ hasSecret: true, requirePkce: true });
    const stored = await idp.core.db.query(
      'SELECT a::text FROM apps a UNION SELECT l::text FROM audit_log l',
    );
    expect(JSON.stringify([page.body, read.body, stored])).not.toContain(first.clientSecret);
    expect(read.text).not.toMatch(/hash/i);
    expect(
      (await post('/apps', { name: 'x', kind: 'machine', clientId: 'cafe-wiki' })).status,
    ).toBe(409);
    expect((await admin.delete('/api/v1/apps/muster-portal')).status).toBe(404);
  });

  const pem = (type, options, half = 'publicKey') =>
    generateKeyPairSync(type, options)[half].export({
      format: 'pem',
      type: half === 'publicKey' ? 'spki' : 'pkcs8',
    });
  it.each([
    ['/redirectUris', { redirectUris: [] }],
    ['/redirectUris/0', { redirectUris: ['javascript:alert(1)'] }],
    ['/redirectUris/0', { redirectUris: ['https://*.example.com/'] }],
    ['/redirectUris/0', { redirectUris: ['app.example.com/callback'] }],
    [
      '/redirectUris/1',
      { kind: 'native', redirectUris: ['com.example.app:/cb', 'http://example.com/'] },
    ],
    ['/redirectUris', { kind: 'machine' }],
    ['/homeUrl', { homeUrl: 'javascript:alert(1)' }],
    ['/backchannelLogoutUri', { backchannelLogoutUri: 'ftp://localhost/' }],
    ['/requirePkce', { kind: 'spa', requirePkce: false }],
    ['/scopes', { scopes: ['opendi'] }],
    ['/allowedGroups', { allowedGroups: ['Finanse'] }],
    ['/publicKeys', { publicKeys: 'not a key' }],
    ['/publicKeys', { publicKeys: pem('ed25519', {}, 'privateKey') }],
    ['/publicKeys', { publicKeys: pem('rsa', { modulusLength: 1024 }) }],
    ['/details/entityId', { details: { entityId: 'x' } }],
  ])('are refused at %s (%#)', async (pointer, fields) => {
    const answer = await post('/apps', {
      name: 'Bad',
      kind: 'web',
      redirectUris: [CALLBACK],
      ...fields,
    });
    expect([answer.status, pointerOf(answer)]).toEqual([400, pointer]);
  });

  it('trade their secret for a key, and get a new one when the key goes', async () => {
    const app = await register();
    const path = `/apps/${app.clientId}`;
    const keyed = await patch(path, { publicKeys: pem('ed25519').replaceAll('\n', '\r\n') });
    expect(keyed.attributes).toMatchObject({ hasSecret: false, publicKeys: [{ kty: 'OKP' }] });
    expect((await machineToken(app)).status).toBe(401);
    const { clientSecret } = (await patch(path, { publicKeys: '' })).attributes;
    expect((await machineToken(asApp(app.clientId, clientSecret))).status).toBe(200);
  });

  it('obey a change of groups, level or scopes at once', async () => {
    const app = await register();
    const tokens = await tokensFor(staff, app);
    const path = `/apps/${app.clientId}`;
    await patch(path, { allowedGroups: ['Finance'] });
    expect(answerOf(await authorize(staff, app)).error).toBe('access_denied');
    expect((await refresh(app, tokens.refresh_token)).body.error).toBe('invalid_grant');
    expect(await isActive(app, tokens.access_token)).toBe(false);

    await patch(path, {
      allowedGroups: ['Finance', 'Sales'],
      minimumAcr: ACR.otp,
      scopes: ['openid'],
    });
    expect((await authorize(staff, app, { scope: 'openid' })).text).toContain('Confirm it’s you');
    expect(answerOf(await authorize(admin, app)).error).toBe('invalid_scope');
  });

  it('take their tokens with them when deleted, even if the id is used again', async () => {
    const app = await register({ clientId: 'doomed' });
    const tokens = await tokensFor(staff, app);
    const machine = (await machineToken(app)).body.access_token;
    await Promise.all([check(tokens.access_token), check(machine)]);
    expect((await admin.delete('/api/v1/apps/doomed')).status).toBe(204);
    await Promise.all([isRefused(tokens.access_token), isRefused(machine)]);

    idp.clock.advance(SECOND);
    const again = await register({ clientId: 'doomed' });
    expect([await isActive(again, machine), await isActive(again, tokens.access_token)]).toEqual([
      false,
      false,
    ]);
    expect((await refresh(again, tokens.refresh_token)).body.error).toBe('invalid_grant');
    expect((await check((await machineToken(again)).body.access_token)).clientId).toBe('doomed');
  });

  it('show the last use of each secret, and can keep the previous one', async () => {
    const first = await register();
    const path = `/apps/${first.clientId}`;
    const rotate = async (json) =>
      asApp(first.clientId, (await post(`${path}/secret`, json)).attributes.clientSecret);
    const read = async () => (await admin.get(`/api/v1${path}`)).attributes;
    expect((await post(`${path}/secret`, { keep: 'previous' })).status).toBe(409);
    expect(first.secretUsedAt).toBeNull();
    await machineToken(first);
    await eventually(async () => expect((await read()).secretUsedAt).not.toBeNull());
    const { secretUsedAt } = await read();

    const [lost, third] = [await rotate({}), await rotate({ keep: 'previous' })];
    expect(await read()).toMatchObject({ secretUsedAt: null, previousSecretUsedAt: secretUsedAt });
    const answers = await Promise.all([first, lost, third].map((app) => machineToken(app)));
    expect(answers.map(({ status }) => status)).toEqual([200, 401, 200]);
  });

  it('keep a replaced secret for the overlap, and no longer', async () => {
    const first = await register();
    const rotate = async (overlapHours) =>
      asApp(
        first.clientId,
        (await post(`/apps/${first.clientId}/secret`, { overlapHours })).attributes.clientSecret,
      );
    const statuses = (...apps) =>
      Promise.all(apps.map(async (app) => (await machineToken(app)).status));
    const second = await rotate(1);
    expect(await statuses(first, second)).toEqual([200, 200]);
    await admin.delete(`/api/v1/apps/${first.clientId}/previous-secret`);
    expect(await statuses(first, second)).toEqual([401, 200]);
    const third = await rotate(0);
    const fourth = await rotate(1);
    expect(await statuses(second, third, fourth)).toEqual([401, 200, 200]);
    idp.clock.advance(HOUR);
    expect(await statuses(third, fourth)).toEqual([401, 200]);
    await signInAgain();
  });
});

describe('further APIs', () => {
  const api = {
    identifier: 'https://orders.example.com',
    name: 'Orders',
    scopes: ['orders:read', 'orders:write'],
  };

  it('come from an apply file with their apps, and again change nothing', async () => {
    const file = {
      apis: [api],
      apps: [
        { clientId: 'shop', clientSecret: 'a sample secret', scopes: ['orders:read'] },
        {
          clientId: 'phone',
          kind: 'native',
          redirectUris: ['com.example.app:/cb'],
          allowedGroups: ['Sales'],
        },
      ],
    };
    expect((await idp.apply(file)).attributes).toEqual({ created: 3, updated: 0, unchanged: 0 });
    expect((await idp.apply(file)).attributes).toEqual({ created: 0, updated: 0, unchanged: 3 });
    const bad = await idp.apply({
      apps: [file.apps[0], { clientId: 'phone', clientSecret: 'a sample secret' }],
    });
    expect(pointerOf(bad)).toBe('/apps/1/clientSecret');

    const shop = asApp('shop', 'a sample secret');
    const { body } = await machineToken(shop);
    expect(decodeJwt(body.access_token)).toMatchObject({
      aud: api.identifier,
      scope: 'orders:read',
    });
    expect((await machineToken(shop, { scope: 'orders:write' })).body.error).toBe('invalid_scope');
    expect((await machineToken(service, { resource: api.identifier })).body.error).toBe(
      'invalid_target',
    );
  });

  it('share no scope, and lose none that an app has', async () => {
    const stock = { identifier: 'urn:example:stock', name: 'Stock', scopes: ['stock'] };
    for (const scope of ['identity', 'email']) {
      expect((await post('/apis', { ...stock, scopes: [scope] })).status).toBe(409);
    }
    expect((await post('/apis', { ...stock, identifier: 'urn:muster:identity' })).status).toBe(400);
    const path = `/apis/${(await post('/apis', stock)).body.data.id}`;
    const app = await register({ name: 'Till', scopes: ['openid', 'stock'] });
    expect((await patch(path, { scopes: ['other'] })).text).toContain('Till');
    expect((await admin.delete(`/api/v1${path}`)).status).toBe(409);
    await patch(`/apps/${app.clientId}`, { scopes: ['openid'] });
    expect((await admin.delete(`/api/v1${path}`)).status).toBe(204);
    expect((await admin.get('/api/v1/apis?filter[search]=stock')).body.data).toEqual([]);
  });
});

it('shows staff their own apps, and withdrawing consent revokes the tokens', async () => {
  const homeUrl = 'http://localhost:9/';
  const app = await register({ name: 'Notes', trusted: false, homeUrl });
  await register({ name: 'Ledger', homeUrl, allowedGroups: ['Finance'] });
  await submit(staff, await authorize(staff, app), { answer: 'allow' });
  const tokens = await tokensFor(staff, app);
  const { data } = (await staff.get('/api/v1/users/me/apps')).body;
  expect(data).toMatchObject([
    {
      id: 'notes',
      attributes: { homeUrl, permissions: [{ scope: 'openid' }, { scope: 'attendance' }] },
    },
  ]);

  const path = '/api/v1/users/me/apps/notes/consent';
  expect((await admin.delete(path)).status).toBe(404);
  expect((await staff.delete(path)).status).toBe(204);
  const [latest] = (await staff.get('/api/v1/users/me/history')).body.data;
  expect(latest.attributes.description).toBe('Consent withdrawn from an app');
  await isRefused(tokens.access_token);
  expect((await refresh(app, tokens.refresh_token)).body.error).toBe('invalid_grant');
  expect((await authorize(staff, app)).text).toContain('Allow Notes?');
});

describe('signing keys', () => {
  const published = async () => (await staff.get('/oauth/jwks')).body;
  const kids = async () => (await published()).keys.map(({ kid }) => kid);
  const kidsOf = (tokens) =>
    [tokens.access_token, tokens.id_token].map((jwt) => decodeProtectedHeader(jwt).kid);

  it('rotate with no failed request, even for a client that never fetches them again', async () => {
    const cached = createLocalJWKSet(await published());
    const before = await tokensFor(staff, service);
    let tokens = before;
    let rotated;
    const rotating = post('/keys/rotate', {}).then(({ status }) => (rotated = status));
    do {
      tokens = (await refresh(service, tokens.refresh_token)).body;
      await Promise.all([check(tokens.access_token), jwtVerify(tokens.id_token, cached)]);
    } while (!rotated && decodeProtectedHeader(tokens.id_token).kid === kidsOf(before)[1]);
    expect(await rotating).toBe(204);

    const after = await tokensFor(staff, service);
    expect(new Set([...kidsOf(before), ...kidsOf(after)]).size).toBe(4);
    await Promise.all([jwtVerify(after.access_token, cached), jwtVerify(after.id_token, cached)]);
    await Promise.all([check(before.access_token), check(after.access_token)]);
    expect(await isActive(service, before.access_token)).toBe(true);
    expect((await post('/keys/rotate', {})).code).toBe('keys_too_new');
    const { data } = (await admin.get('/api/v1/keys')).body;
    expect(data.filter((key) => key.attributes.state === 'signing').map(({ id }) => id)).toEqual(
      kidsOf(after),
    );

    idp.clock.advance(61 * MINUTE);
    await idp.core.keys.maintain();
    expect(await kids()).not.toContain(kidsOf(before)[0]);
    expect((await staff.get(`/sign-out?id_token_hint=${before.id_token}`)).text).toContain(
      'You are signed out',
    );
  });

  it('rotate once when they are due, however many replicas notice', async () => {
    const before = await kids();
    await idp.core.db.execute(
      "UPDATE signing_keys SET retired_at = retired_at - interval '22 days'",
    );
    idp.clock.advance(9 * DAY);
    await idp.core.keys.maintain();
    const waiting = await kids();
    expect([waiting.length, before]).toEqual([4, expect.arrayContaining(waiting)]);
    idp.clock.advance(DAY);
    await Promise.all([idp.core.keys.maintain(), idp.core.keys.maintain()]);
    expect(await kids()).toHaveLength(6);
  });

  it('all go at once after a leak, and a refresh gives new tokens', async () => {
    await signInAgain();
    const [before, tokens] = [await kids(), await tokensFor(staff, service)];
    await post('/keys/rotate', { revoke: true });
    expect((await kids()).filter((kid) => before.includes(kid))).toEqual([]);
    await isRefused(tokens.access_token);
    const { body } = await refresh(service, tokens.refresh_token);
    expect((await check(body.access_token)).sub).toBe(staffPerson.id);
  });
});
