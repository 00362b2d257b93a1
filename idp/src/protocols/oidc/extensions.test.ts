// The extensions of OAuth, driven by openid-client.
import { createHash, randomUUID } from 'node:crypto';
import { MINUTE, SECOND } from '@muster/service-kit/time';
import { basic, httpClient } from '@muster/test-kit';
import { ACR, createTokenGuard } from '@muster/token-guard';
import { decodeJwt, exportJWK, exportSPKI, generateKeyPair, SignJWT } from 'jose';
import * as client from 'openid-client';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { answerOf, authorize, follow, redeem, submit } from '../../../test/oauth.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

const redirect_uri = 'http://localhost:9/callback';
const scope = 'openid email attendance';
let idp, app, keys, strict, terminal, person, browser;

const discover = (clientId, auth) =>
  client.discovery(new URL(idp.url), clientId, undefined, auth, {
    execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks],
  });

beforeAll(async () => {
  idp = await startTestIdp({ MUSTER_RATE_LIMIT: '20' });
  keys = await generateKeyPair('ES256');
  [app, person] = [await idp.addApp(), await idp.addPerson({ groups: ['Sales'] })];
  const scopes = scope.split(' ');
  const publicKeys = await exportSPKI(keys.publicKey);
  await idp.apply({
    apps: [
      {
        clientId: 'strict',
        scopes,
        redirectUris: [redirect_uri],
        publicKeys,
        trusted: true,
        requirePar: true,
        requireDpop: true,
      },
      {
        clientId: 'terminal',
        kind: 'native',
        scopes,
        deviceFlow: true,
        allowedGroups: ['Sales'],
        redirectUris: ['http://127.0.0.1/cb'],
      },
      { clientId: 'page', kind: 'spa', scopes, redirectUris: [redirect_uri], trusted: true },
    ],
  });
  strict = await discover('strict', client.PrivateKeyJwt(keys.privateKey));
  terminal = await discover('terminal', client.None());
  browser = await idp.signIn(person);
});
afterAll(() => idp.stop());

async function push(config, params) {
  const pkceCodeVerifier = client.randomPKCECodeVerifier();
  const code_challenge = await client.calculatePKCECodeChallenge(pkceCodeVerifier);
  const all = { redirect_uri, scope, code_challenge, code_challenge_method: 'S256', ...params };
  return { url: (await client.buildAuthorizationUrlWithPAR(config, all)).href, pkceCodeVerifier };
}
const finish = (config, answer, { pkceCodeVerifier }, options) =>
  client.authorizationCodeGrant(
    config,
    new URL(answer.headers.get('location')),
    { pkceCodeVerifier },
    undefined,
    options,
  );

describe('private_key_jwt', () => {
  it('takes an assertion once, and only from the registered key', async () => {
    const send = async (assertion) =>
      (
        await httpClient(idp.url).post('/oauth/introspect', {
          form: {
            token: 'unknown',
            client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
            client_assertion: assertion,
          },
        })
      ).status;
    const sign = (key, exp = '1m') =>
      new SignJWT({ iss: 'strict', sub: 'strict', aud: idp.url, jti: randomUUID() })
        .setProtectedHeader({ alg: 'ES256' })
        .setExpirationTime(exp)
        .sign(key);
    const assertion = await sign(keys.privateKey);
    expect((await Promise.all([1, 2, 3].map(() => send(assertion)))).sort()).toEqual([
      200, 401, 401,
    ]);
    expect(await send(await sign((await generateKeyPair('ES256')).privateKey))).toBe(401);
    expect(await send(await sign(keys.privateKey, Date.now() * 1000))).toBe(200);
  });
});

describe('pushed requests', () => {
  it('are required where the app says so, checked when pushed, and last a minute', async () => {
    const direct = await authorize(browser, { clientId: 'strict', redirectUri: redirect_uri });
    expect(answerOf(direct).error).toBe('invalid_request');
    await expect(
      push(strict, { scope: 'openid roles', resource: 'urn:muster:attendance' }),
    ).rejects.toMatchObject({ error: 'invalid_scope' });
    const { url } = await push(strict);
    idp.clock.advance(2 * MINUTE);
    expect(answerOf(await browser.get(url)).error).toBe('invalid_request_uri');
  });

  it('are limited for each network', async () => {
    const statuses = [];
    while (statuses.length < 21) {
      statuses.push((await app.http.post('/oauth/par', { form: {} })).status);
    }
    expect([statuses[19], statuses[20]]).toEqual([400, 429]);
    idp.clock.advance(MINUTE);
  });

  it('outlast a slow sign-in, and serve once', async () => {
    const config = await discover('page', client.None());
    const pushed = await push(config);
    const fresh = idp.browser();
    const page = await follow(fresh, fresh.get(pushed.url));
    idp.clock.advance(5 * MINUTE);
    const answer = await submit(fresh, page, { identifier: person.email, password: PASSWORD });
    expect((await finish(config, answer, pushed)).claims().sub).toBe(person.id);

    const { url } = await push(config);
    expect(answerOf(await fresh.get(url)).code).toBeDefined();
    expect(answerOf(await fresh.get(url)).error).toBe('invalid_request_uri');
  });
});

describe('DPoP', () => {
  async function bound(config) {
    const pair = await client.randomDPoPKeyPair();
    const DPoP = client.getDPoPHandle(config, pair);
    const pushed = await push(config);
    const tokens = await finish(config, await browser.get(pushed.url), pushed, { DPoP });
    const jwk = await exportJWK(pair.publicKey);
    const prove = (htm, htu, token = tokens.access_token) =>
      new SignJWT({
        htm,
        htu,
        jti: randomUUID(),
        ath: createHash('sha256').update(token).digest('base64url'),
      })
        .setProtectedHeader({ alg: 'ES256', typ: 'dpop+jwt', jwk })
        .setIssuedAt()
        .sign(pair.privateKey);
    return { tokens, DPoP, prove };
  }

  it('is required where the app says so, and binds the refresh token of a public app', async () => {
    await expect(client.clientCredentialsGrant(strict)).rejects.toMatchObject({
      error: 'invalid_grant',
    });
    const config = await discover('page', client.None());
    const { tokens, DPoP } = await bound(config);
    const renew = (options) =>
      client.refreshTokenGrant(config, tokens.refresh_token, undefined, options);
    await expect(renew()).rejects.toMatchObject({ error: 'invalid_grant' });
    expect((await renew({ DPoP })).token_type).toBe('dpop');
  });

  it('guards userinfo', async () => {
    const { tokens, DPoP, prove } = await bound(strict);
    const token = tokens.access_token;
    expect((await client.fetchUserInfo(strict, token, person.id, { DPoP })).email).toBe(
      person.email,
    );
    expect((await client.tokenIntrospection(strict, token)).token_type).toBe('DPoP');
    const url = `${idp.url}/oauth/userinfo`;
    const ask = async (scheme, dpop) =>
      (await httpClient(url).get('', { headers: { authorization: `${scheme} ${token}`, dpop } }))
        .body.error;
    const proof = await prove('GET', url);
    expect([
      await ask('Bearer', proof),
      await ask('DPoP'),
      await ask('DPoP', proof),
      await ask('DPoP', proof),
    ]).toEqual(['invalid_token', 'invalid_dpop_proof', undefined, 'invalid_dpop_proof']);
  });

  it('guards step-up, whose token stays bound for token-guard', async () => {
    const { tokens, prove } = await bound(strict);
    const url = `${idp.url}/api/v1/auth/otp`;
    const stepUp = (dpop) =>
      httpClient(url).put('', {
        json: { subject_token: tokens.access_token },
        headers: { ...basic(person.id, person.code()), dpop },
      });
    expect((await stepUp()).code).toBe('invalid_dpop_proof');
    const { accessToken } = (await stepUp(await prove('PUT', url))).attributes;

    const publicUrl = 'http://localhost:9';
    const guard = createTokenGuard({
      ...app,
      issuer: idp.url,
      audience: 'urn:muster:attendance',
      publicUrl,
    });
    const dpop = await prove('GET', `${publicUrl}/x`, accessToken);
    const check = (scheme) =>
      guard.check(
        { method: 'GET', url: '/x', headers: { authorization: `${scheme} ${accessToken}`, dpop } },
        { acr: ACR.otp },
      );
    await expect(check('Bearer')).rejects.toMatchObject({ code: 'invalid_token' });
    expect((await check('DPoP')).sub).toBe(person.id);
    await guard.close();
  });
});

describe('the device flow', () => {
  const begin = (params) => client.initiateDeviceAuthorization(terminal, { scope, ...params });
  const poll = ({ device_code }) =>
    client.genericGrantRequest(terminal, 'urn:ietf:params:oauth:grant-type:device_code', {
      device_code,
    });
  const errorOf = (device) => poll(device).catch(({ error }) => error);
  async function enter(device, user_code = device.user_code, http = browser) {
    idp.clock.advance(30 * SECOND);
    return submit(http, await http.get(device.verification_uri), { user_code });
  }
  const password = (page, { email } = person, http = browser) =>
    submit(http, page, { identifier: email, password: PASSWORD });

  it('asks for a new proof and for consent, then gives tokens once', async () => {
    const device = await begin();
    const signIn = await enter(device, ` ${device.user_code.toLowerCase().replace('-', ' ')} `);
    expect(signIn.text).toContain('type="password"');
    const confirm = await password(signIn);
    expect(confirm.text).toContain(device.user_code);
    expect(await errorOf(device)).toBe('authorization_pending');
    expect((await submit(browser, confirm, { answer: 'allow' })).text).toContain('is connected');

    const tokens = await poll(device);
    const proof = { sub: person.id, acr: ACR.password, auth_time: Math.floor(Date.now() / 1000) };
    expect(tokens.claims()).toMatchObject({ ...proof, email: person.email });
    expect(decodeJwt(tokens.access_token)).toMatchObject({
      ...proof,
      aud: 'urn:muster:attendance',
    });
    expect((await client.refreshTokenGrant(terminal, tokens.refresh_token)).claims().sid).toBe(
      tokens.claims().sid,
    );
    expect(await errorOf(device)).toBe('invalid_grant');
    expect((await enter(device)).status).toBe(422);
  });

  it('obeys acr_values, and allows nothing before the proof', async () => {
    const device = await begin({ acr_values: ACR.otp });
    idp.clock.advance(30 * SECOND);
    const entered = await browser.post('/device', { form: { user_code: device.user_code } });
    const early = await submit(
      browser,
      { url: entered.headers.get('location') },
      { answer: 'allow' },
    );
    expect(await errorOf(device)).toBe('authorization_pending');
    await submit(browser, await submit(browser, early, { intent: 'code', code: person.code() }), {
      answer: 'allow',
    });
    expect(decodeJwt((await poll(device)).access_token).acr).toBe(ACR.otp);
  });

  it('tells the device of a denial, an outsider and an expiry', async () => {
    const [denied, foreign, late] = [await begin(), await begin(), await begin()];
    await submit(browser, await password(await enter(denied)), { answer: 'deny' });
    const [outsider, http] = [await idp.addPerson(), idp.browser()];
    expect((await password(await enter(foreign, undefined, http), outsider, http)).status).toBe(
      403,
    );
    expect([await errorOf(denied), await errorOf(foreign)]).toEqual([
      'access_denied',
      'access_denied',
    ]);
    idp.clock.advance(10 * MINUTE);
    expect([await errorOf(late), (await enter(late)).status]).toEqual(['expired_token', 422]);
  });

  it('is only for apps and scopes that are registered for it, and slows guessing', async () => {
    await expect(begin({ scope: 'openid identity' })).rejects.toMatchObject({
      error: 'invalid_scope',
    });
    expect((await app.http.post('/oauth/device', { form: { scope } })).status).toBe(400);
    const statuses = [];
    for (let guess = 0; guess < 23; guess++) {
      statuses.push((await browser.post('/device', { form: { user_code: 'BBBB-BBBB' } })).status);
    }
    expect([statuses[0], statuses.at(-1)]).toEqual([422, 429]);
  });
});

it('lets a native app return to any loopback port, after consent every time', async () => {
  const native = {
    clientId: 'terminal',
    redirectUri: 'http://127.0.0.1:49152/cb',
    http: httpClient(idp.url),
  };
  const answer = await submit(browser, await authorize(browser, native), { answer: 'allow' });
  expect((await redeem(native, answer, { client_id: 'terminal' })).status).toBe(200);
  expect((await authorize(browser, native)).text).toContain('Allow terminal?');
});

describe('several acr_values', () => {
  const acrOf = async (answer) => decodeJwt((await redeem(app, answer)).body.id_token).acr;
  const acr_values = [ACR.passkey, 'urn:other', ACR.otp, ACR.password].join(' ');

  it('ask for the first that the person can meet, and with prompt=none for none', async () => {
    const [enrolled, http] = [await idp.addPerson(), idp.browser()];
    const page = await submit(http, await authorize(http, app, { acr_values }), {
      identifier: enrolled.email,
      password: PASSWORD,
    });
    expect(await acrOf(await authorize(http, app, { acr_values, prompt: 'none' }))).toBe(
      ACR.password,
    );
    expect(
      await acrOf(await authorize(http, app, { acr_values: `${ACR.password} ${ACR.otp}` })),
    ).toBe(ACR.password);
    expect(await acrOf(await submit(http, page, { intent: 'code', code: enrolled.code() }))).toBe(
      ACR.otp,
    );
  });

  it('fall to a later one for someone with no authenticator, but never below the last', async () => {
    const http = await idp.signIn(await idp.addPerson({ totpSecret: undefined }));
    expect(await acrOf(await authorize(http, app, { acr_values }))).toBe(ACR.password);
    const page = await authorize(http, app, { acr_values: `${ACR.passkey} ${ACR.otp}` });
    expect(page.text).toContain('Mail me a code');
  });
});
