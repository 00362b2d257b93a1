import { randomUUID } from 'node:crypto';
import { epochSeconds, SECOND } from '@muster/service-kit/time';
import { basic, httpClient, testServers } from '@muster/test-kit';
import { calculateJwkThumbprint, createLocalJWKSet, decodeJwt, exportJWK } from 'jose';
import { generateKeyPair, jwtVerify, SignJWT } from 'jose';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { isActive } from '../../../test/oauth.ts';
import { interrupt } from '../../../test/races.ts';
import { startTestIdp } from '../../../test/setup.ts';

const IDENTITY = 'urn:muster:identity';
const ATTENDANCE = 'urn:muster:attendance';

let idp, app, clock, other;
beforeAll(async () => {
  idp = await startTestIdp();
  app = await idp.addApp();
  clock = await idp.addApp({ scopes: ['openid', 'attendance'] });
  other = await idp.addApp({ trusted: false, scopes: ['openid', 'email'] });
});
afterAll(() => idp.stop());

const ask = ({ http }, more = '', headers = {}) =>
  http.post('/oauth/token', {
    form: new URLSearchParams(`grant_type=client_credentials&${more}`),
    headers,
  });

async function dpopProof() {
  const { publicKey, privateKey } = await generateKeyPair('ES256');
  const jwk = await exportJWK(publicKey);
  const dpop = await new SignJWT({
    htm: 'POST',
    htu: `${idp.url}/oauth/token`,
    jti: randomUUID(),
  })
    .setProtectedHeader({ alg: 'ES256', typ: 'dpop+jwt', jwk })
    .setIssuedAt()
    .sign(privateKey);
  return { dpop, jwk };
}

describe('machine tokens', () => {
  it('carry no person, are refused by personal routes, and can be revoked', async () => {
    const { clientId, clientSecret } = app;
    const form = { grant_type: 'client_credentials', scope: 'identity' };
    const post = { ...form, client_id: clientId, client_secret: clientSecret };
    const { access_token: token } = (await httpClient(idp.url).post('/oauth/token', { form: post }))
      .body;
    const claims = decodeJwt(token);
    expect(claims).toMatchObject({ sub: clientId, aud: 'urn:muster:identity', scope: 'identity' });
    expect([claims.sid, claims.acr, claims.roles]).toEqual([undefined, undefined, undefined]);
    expect((await httpClient(idp.url).get('/api/v1/users/me', { token })).status).toBe(403);

    const headers = basic(clientId, 'not the secret');
    expect((await app.http.post('/oauth/token', { form, headers })).status).toBe(401);
    expect((await app.http.post('/oauth/introspect', { form: { token }, headers })).status).toBe(
      401,
    );
    expect((await other.http.post('/oauth/revoke', { form: { token } })).status).toBe(400);
    expect(await isActive(app, token)).toBe(true);
    expect((await app.http.post('/oauth/revoke', { form: { token } })).status).toBe(200);
    expect(await isActive(app, token)).toBe(false);
    await app.http.post('/oauth/revoke', { form: { token } });
    const rows = "SELECT target_id FROM audit_log WHERE action = 'machine_token.revoked'";
    expect(await idp.core.db.query(rows)).toEqual([{ target_id: clientId }]);
  });

  it.each([
    ['', ATTENDANCE, 'attendance'],
    ['scope=identity', IDENTITY, 'identity'],
    ['scope=openid identity unknown', IDENTITY, 'identity'],
    [`resource=${IDENTITY}`, IDENTITY, 'identity'],
    [`resource=${IDENTITY}&resource=${IDENTITY}&scope=attendance identity`, IDENTITY, 'identity'],
    [`resource=${IDENTITY}&scope=attendance`, IDENTITY, ''],
    ['scope=attendance identity', ATTENDANCE, 'attendance'],
    [`resource=${IDENTITY}&resource=${IDENTITY}&scope=attendance`, IDENTITY, ''],
    ['scope=unknown', ATTENDANCE, ''],
  ])('for "%s" name %s', async (more, audience, scope) => {
    const { body } = await ask(app, more);
    expect([body.token_type, body.expires_in, body.scope]).toEqual(['Bearer', 300, scope]);
    const keys = createLocalJWKSet((await app.http.get('/oauth/jwks')).body);
    const expected = { issuer: idp.url, audience, typ: 'at+jwt', requiredClaims: ['jti'] };
    const { payload } = await jwtVerify(body.access_token, keys, expected);
    expect([payload.scope, payload.exp - payload.iat]).toEqual([scope || undefined, 300]);
  });

  it.each([
    ['scope=identity', 'invalid_scope'],
    ['scope=openid', 'invalid_scope'],
    [`resource=${IDENTITY}`, 'invalid_target'],
    ['resource=urn:muster:userinfo', 'invalid_target'],
    [`resource=${ATTENDANCE}&resource=${IDENTITY}`, 'invalid_target'],
  ])('for "%s" are refused to an app with attendance alone', async (more, error) => {
    expect((await ask(clock, more)).body.error).toBe(error);
  });

  it('are refused to an app with no API', async () => {
    expect((await ask(other)).body.error).toBe('invalid_scope');
  });

  it('are bound to the key of a DPoP proof, which counts once', async () => {
    const { dpop, jwk } = await dpopProof();
    const answers = await Promise.all([1, 2, 3].map(() => ask(app, '', { dpop })));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 400, 400]);
    const { body } = answers.find(({ status }) => status === 200);
    expect(body.token_type).toBe('DPoP');
    expect(decodeJwt(body.access_token).cnf).toEqual({ jkt: await calculateJwkThumbprint(jwk) });
    expect((await ask(app, '', { dpop })).body.error).toBe('invalid_grant');
  });

  it.skipIf(!testServers)(
    'are dated before a wait, so that a revocation made during it covers them',
    async () => {
      const { dpop } = await dpopProof();
      const askedAt = epochSeconds(idp.clock.now());
      const { body } = await interrupt(idp, {
        hold: (tx) => tx.execute('LOCK TABLE spent_values'),
        send: () => ask(app, '', { dpop }),
        meanwhile: async () => idp.clock.advance(5 * SECOND),
      });
      expect(decodeJwt(body.access_token)).toMatchObject({ iat: askedAt, exp: askedAt + 300 });
    },
  );
});
