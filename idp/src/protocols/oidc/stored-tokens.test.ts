// Rows as release afa4d5f wrote them.
import { hashToken, randomToken } from '@muster/service-kit/crypto';
import { epochSeconds, MINUTE } from '@muster/service-kit/time';
import { ACR } from '@muster/token-guard';
import { decodeJwt } from 'jose';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { refresh, tokensFor } from '../../../test/oauth.ts';
import { startTestIdp } from '../../../test/setup.ts';

let idp, app;
beforeAll(async () => {
  idp = await startTestIdp();
  app = await idp.addApp();
});
afterAll(() => idp.stop());

async function store(kind, fields) {
  const tokens = await tokensFor(await idp.signIn(await idp.addPerson()), app);
  const { sub, sid, grant_id: grantId, auth_time: authTime } = decodeJwt(tokens.access_token);
  const now = epochSeconds(idp.clock.now());
  const payload = {
    ...{ kind, iat: now, exp: now + 60, clientId: app.clientId, accountId: sub, grantId },
    ...{ acr: ACR.password, amr: ['pwd'], authTime, sid, sessionUid: sid, nonce: 'n' },
    ...{ scope: 'openid attendance', resource: 'urn:muster:attendance', ...fields(now) },
  };
  const value = randomToken();
  const hash = hashToken(`${kind} ${value}`);
  const expiresAt = new Date(payload.exp * 1000);
  await idp.core.db.prisma.oidcRecord.create({ data: { hash, kind, grantId, payload, expiresAt } });
  return { value, claims: { sub, sid, auth_time: authTime, nonce: 'n' } };
}

// Its own handler copied the first token's payload, with a new `iat` and `exp`.
it.each([
  ['oidc-provider', 0],
  ['its own refresh handler', 600],
])('rotates a refresh token that the release stored through %s', async (_path, age) => {
  const { value, claims } = await store('RefreshToken', (now) => ({
    gty: 'authorization_code',
    rotations: 0,
    iiat: now - age,
    exp: now + 86_400,
  }));
  const { body } = await refresh(app, value, { scope: 'openid attendance offline_access' });
  expect([body.scope, decodeJwt(body.id_token)]).toMatchObject(['openid attendance', claims]);
  idp.clock.advance(MINUTE);
  expect((await refresh(app, body.refresh_token)).status).toBe(200);
  expect((await refresh(app, value)).body.error).toBe('invalid_grant');
});

it('redeems a code that the release stored', async () => {
  const { redirectUri } = app;
  const verifier = randomToken();
  const { value, claims } = await store('AuthorizationCode', () => ({
    redirectUri,
    codeChallenge: hashToken(verifier),
    codeChallengeMethod: 'S256',
  }));
  const form = { code: value, redirect_uri: redirectUri, code_verifier: verifier };
  const { body } = await app.http.post('/oauth/token', {
    form: { grant_type: 'authorization_code', ...form },
  });
  expect(decodeJwt(body.id_token)).toMatchObject(claims);
});
