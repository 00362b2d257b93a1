import { HOUR, MINUTE, SECOND } from '@muster/service-kit/time';
import { basic, httpClient } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import { createRemoteJWKSet, decodeJwt, jwtVerify } from 'jose';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { isActive, refresh, tokensFor } from '../../../test/oauth.ts';
import { startTestIdp } from '../../../test/setup.ts';

const SCOPES = ['openid', 'profile', 'email', 'phone', 'groups', 'roles', 'attendance', 'identity'];

let idp, app, keys;
beforeAll(async () => {
  idp = await startTestIdp();
  app = await idp.addApp({ scopes: SCOPES });
  const discovery = await fetch(`${idp.url}/.well-known/openid-configuration`);
  keys = createRemoteJWKSet(new URL((await discovery.json()).jwks_uri));
});
afterAll(() => idp.stop());

async function firstTokens(params, fields) {
  return tokensFor(await idp.signIn(await idp.addPerson(fields)), app, params);
}

async function contentOf(token) {
  const { protectedHeader, payload } = await jwtVerify(token, keys);
  const { jti, iat, exp, ...claims } = payload;
  return { protectedHeader, claims, hasId: !!jti, lifetime: exp - iat };
}

describe('the refresh grant', () => {
  it.each([
    ['openid', undefined],
    ['openid attendance', 'n'],
    [SCOPES.join(' '), 'n'],
  ])('gives for "%s" what the library gave for the code', async (scope, nonce) => {
    const first = await firstTokens({ scope, nonce }, { groups: ['Crew'], roles: ['auditor'] });
    const { body: second } = await refresh(app, first.refresh_token);
    const { body: third, headers } = await refresh(app, second.refresh_token);

    const different = { access_token: '', id_token: '', refresh_token: '' };
    expect({ ...third, ...different }).toEqual({ ...first, ...different });
    expect(await contentOf(third.access_token)).toEqual(await contentOf(first.access_token));
    expect(await contentOf(third.id_token)).toEqual(await contentOf(first.id_token));
    expect(headers.get('cache-control')).toBe('no-store');
  });

  it('narrows one answer, and leaves the next token its scopes', async () => {
    const first = await firstTokens({ scope: 'openid email attendance' });
    const { body: narrow } = await refresh(app, first.refresh_token, { scope: 'attendance' });
    expect([narrow.scope, narrow.id_token]).toEqual(['attendance', undefined]);
    const { body: bare } = await refresh(app, narrow.refresh_token, { scope: 'openid' });
    expect(decodeJwt(bare.id_token)).not.toHaveProperty('email');
    const { body: full } = await refresh(app, bare.refresh_token);
    expect(full.scope).toBe(first.scope);
  });

  it.each([
    [{ scope: 'openid identity' }, 'invalid_scope'],
    [{ scope: 'openid offline_access email' }, 'invalid_scope'],
    [{ scope: 'offline_access' }, 'invalid_scope'],
    [{ resource: 'urn:muster:identity' }, 'invalid_target'],
    [{ refresh_token: '' }, 'invalid_request'],
    [{ refresh_token: 'unknown' }, 'invalid_grant'],
  ])('refuses %j, and spends nothing', async (form, error) => {
    const { refresh_token: token } = await firstTokens();
    expect((await refresh(app, token, form)).body.error).toBe(error);
    idp.clock.advance(MINUTE);
    expect((await refresh(app, token)).status).toBe(200);
  });

  it.each([
    [{ scope: 'openid email offline_access' }, 'openid email'],
    [{ scope: 'openid offline_access', prompt: 'consent' }, 'openid'],
    [{ scope: 'openid address attendance' }, 'openid attendance'],
    [
      { scope: 'openid attendance identity', resource: 'urn:muster:attendance' },
      'openid attendance',
    ],
  ])('takes the scope of %j again, and gives only what was granted', async (params, granted) => {
    let tokens = await firstTokens(params);
    for (const form of [{ scope: params.scope }, { scope: params.scope }, {}]) {
      tokens = (await refresh(app, tokens.refresh_token, form)).body;
      expect([tokens.scope, decodeJwt(tokens.access_token).scope]).toEqual([granted, granted]);
    }
    const identity = { scope: params.scope, resource: 'urn:muster:identity' };
    expect((await refresh(app, tokens.refresh_token, identity)).body.error).toBe('invalid_target');
  });

  it('keeps the first proof in the ID token after a step-up, and the new one in the access token', async () => {
    const proofIn = (token) => {
      const { acr, amr, auth_time } = decodeJwt(token);
      return { acr, amr, auth_time };
    };
    const person = await idp.addPerson();
    const first = await tokensFor(await idp.signIn(person), app);
    idp.clock.advance(MINUTE);
    const { attributes: raised } = await httpClient(idp.url).put('/api/v1/auth/otp', {
      json: { subject_token: first.access_token },
      headers: basic(person.id, person.code()),
    });
    const { auth_time: signedInAt } = proofIn(first.id_token);
    expect(proofIn(raised.accessToken)).toMatchObject({ acr: ACR.otp, auth_time: signedInAt + 60 });

    let tokens = first;
    for (let round = 0; round < 2; round++) {
      idp.clock.advance(MINUTE);
      tokens = (await refresh(app, tokens.refresh_token)).body;
      expect(proofIn(tokens.id_token)).toEqual({
        acr: ACR.password,
        amr: ['pwd'],
        auth_time: signedInAt,
      });
      expect(proofIn(tokens.access_token)).toEqual(proofIn(raised.accessToken));
    }
  });

  it('counts the grace from the first use, however often the old token comes back', async () => {
    const { refresh_token: token } = await firstTokens();
    const statuses = [];
    for (let round = 0; round < 3; round++) {
      statuses.push((await refresh(app, token)).status);
      idp.clock.advance(20 * SECOND);
    }
    expect(statuses).toEqual([200, 200, 400]);
  });

  it('gives a token that can be introspected and revoked', async () => {
    const { body } = await refresh(app, (await firstTokens()).refresh_token);
    expect(await isActive(app, body.refresh_token)).toBe(true);
    await app.http.post('/oauth/revoke', { form: { token: body.refresh_token } });
    expect(await isActive(app, body.access_token)).toBe(false);
  });

  it('refuses a token past its own end, though its session was given longer', async () => {
    await idp.apply({ policy: { sessionHours: 1 } });
    const browser = await idp.signIn(await idp.addPerson());
    const { refresh_token: token } = await tokensFor(browser, app);
    await idp.apply({ policy: { sessionHours: 24 } });
    idp.clock.advance(HOUR / 2);
    await browser.get('/api/v1/auth/status');
    idp.clock.advance(HOUR / 2 + MINUTE);
    expect((await browser.get('/api/v1/auth/status')).status).toBe(200);
    expect((await refresh(app, token)).body.error).toBe('invalid_grant');
  });
});
