import { randomUUID } from 'node:crypto';
import { startMockIssuer } from '@muster/test-kit/mock-issuer';
import { decodeJwt, decodeProtectedHeader, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { ACR, createTokenGuard } from './index.ts';

const service = { audience: 'urn:example:orders', clientId: 'orders', clientSecret: 'p:ß %+' };
const START = 1_800_000_000;
const now = () => time;
let time, idp, guard;

beforeEach(async () => {
  time = START * 1000;
  idp = await startMockIssuer({ ...service, now });
  guard = createTokenGuard({ issuer: idp.url, ...service, now });
  await guard.ready;
});
afterEach(() => guard.close().then(idp.close));

const personToken = (claims = {}, header = {}) =>
  idp.sign(
    {
      sub: 'ada',
      sid: randomUUID(),
      grant_id: randomUUID(),
      epoch: 1,
      scope: 'openid orders',
      roles: ['hr'],
      acr: ACR.otp,
      amr: ['pwd', 'otp', 'mfa'],
      auth_time: START,
      ...claims,
    },
    header,
  );
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });
const refusal = (token, requirement = {}) =>
  guard.check(bearer(token), requirement).then(
    () => null,
    (error) => error,
  );
const verdict = async (token, requirement = {}) =>
  (await refusal(token, requirement))?.code ?? 'accepted';

describe('a token', () => {
  test('is read with no call to the IdP', async () => {
    const before = { ...idp.calls };
    const headers = { authorization: `bEaReR ${await personToken({ sid: 's1' })}` };
    expect(await guard.check({ headers }, { scope: 'orders', acr: ACR.email })).toMatchObject({
      sub: 'ada',
      sid: 's1',
      clientId: 'app',
      scopes: ['openid', 'orders'],
      roles: ['hr'],
      acr: ACR.otp,
      amr: ['pwd', 'otp', 'mfa'],
      authTime: START,
    });
    expect(idp.calls).toEqual(before);
  });

  test('is refused for any wrong claim, type or signature', async () => {
    const good = await personToken();
    const [claims, header] = [decodeJwt(good), decodeProtectedHeader(good)];
    const forge = (alg, key) =>
      new SignJWT(claims).setProtectedHeader({ ...header, alg }).sign(key);
    const wrong = {
      issuer: personToken({ iss: 'https://other.example' }),
      audience: personToken({ aud: 'urn:muster:identity' }),
      expired: personToken({ exp: START }),
      'no expiry': personToken({ exp: undefined }),
      'no subject': personToken({ sub: undefined }),
      'from the future': personToken({ iat: START + 120 }),
      'bound to a certificate': personToken({ cnf: { 'x5t#S256': 'abc' } }),
      'ID token': personToken({}, { typ: 'JWT' }),
      'too long': personToken({ padding: 'x'.repeat(9000) }),
      'unknown key': personToken({}, { kid: 'unknown' }),
      'foreign key': forge('ES256', (await generateKeyPair('ES256')).privateKey),
      HS256: forge('HS256', new Uint8Array(32)),
      unsigned: new UnsecuredJWT(claims).encode(),
      'not a JWT': 'a b.c',
    };
    for (const [name, token] of Object.entries(wrong)) {
      expect(await refusal(await token), name).toMatchObject({
        status: 401,
        code: 'invalid_token',
        headers: { 'WWW-Authenticate': 'Bearer error="invalid_token"' },
      });
    }
  });

  test('is asked for with a bare challenge', async () => {
    for (const authorization of [undefined, '', 'Bearer', 'Basic YTpi']) {
      await expect(guard.check({ headers: { authorization } })).rejects.toMatchObject({
        code: 'missing_token',
        headers: { 'WWW-Authenticate': 'Bearer' },
      });
    }
  });

  test('cannot be checked by a guard that has no audience', () => {
    expect(() => createTokenGuard({ ...service, issuer: idp.url, audience: undefined })).toThrow(
      'needs the option "audience"',
    );
  });
});

describe('a requirement', () => {
  test('judges the level, and the age by auth_time rather than iat', async () => {
    const need = { acr: ACR.email, maxAge: 300 };
    const challenge =
      'Bearer error="insufficient_user_authentication", acr_values="urn:muster:acr:email", max_age="300"';
    const weak = [{ acr: ACR.password }, { acr: 'gold' }, { auth_time: START - 301 }];
    for (const claims of [...weak, { auth_time: undefined }]) {
      expect(await refusal(await personToken(claims), need)).toMatchObject({
        status: 401,
        headers: { 'WWW-Authenticate': challenge },
      });
    }
    for (const claims of [{ acr: ACR.email }, { acr: ACR.passkey }, { auth_time: START - 300 }]) {
      expect(await verdict(await personToken(claims), need)).toBe('accepted');
    }
  });

  test('answers 403 before any challenge', async () => {
    const weak = await personToken({ acr: ACR.password });
    const acr = ACR.otp;
    expect(await verdict(weak, { acr, scope: 'order' })).toBe('insufficient_scope');
    expect(await verdict(weak, { acr, roles: ['admin'] })).toBe('insufficient_role');
    expect(await verdict(weak, { roles: ['admin', 'hr'] })).toBe('accepted');

    const machine = await idp.sign({ scope: 'orders' });
    expect(await verdict(machine, { scope: 'orders' })).toBe('accepted');
    expect(await refusal(machine, { acr })).toMatchObject({ status: 403, code: 'person_required' });
    expect(await verdict(machine, { person: true })).toBe('person_required');
  });
});

describe('revocation', () => {
  test('of a session, grant, epoch or client hits just those tokens', async () => {
    const cases = [
      [{ type: 'session.revoked', sid: 's1' }, { sid: 's1' }, { sid: 's2' }],
      [{ type: 'grant.revoked', grantId: 'g1' }, { grant_id: 'g1' }, { grant_id: 'g2' }],
      [{ type: 'person.epoch', sub: 'bo', epoch: 2 }, { sub: 'bo' }, { sub: 'bo', epoch: 2 }],
      [
        { type: 'client.revoked', clientId: 'old' },
        { client_id: 'old' },
        { client_id: 'old', iat: START + 1 },
      ],
    ];
    idp.publish({ type: 'something.newer' });
    for (const [event, hit, spared] of cases) {
      const token = await personToken(hit);
      expect(await verdict(token)).toBe('accepted');
      idp.publish(event);
      await expect.poll(() => verdict(token), { timeout: 10_000 }).toBe('invalid_token');
      expect(await verdict(await personToken(spared))).toBe('accepted');
    }
    expect(idp.calls['/introspect']).toBeUndefined();
  });

  test('made before the guard started is known from the snapshot', async () => {
    await guard.close();
    idp.publish({ type: 'session.revoked', sid: 's1' });
    guard = createTokenGuard({ issuer: idp.url, ...service, now });
    await guard.ready;
    expect(await verdict(await personToken({ sid: 's1' }))).toBe('invalid_token');
    expect(idp.calls['/introspect']).toBeUndefined();
  });

  test('falls back to introspection after 2 s, then to 503, and recovers', async () => {
    const [revoked, live] = [await personToken({ sid: 's1' }), await personToken()];
    await guard.close();
    idp.faults.silent = true;
    guard = createTokenGuard({ issuer: idp.url, ...service, now });
    await guard.ready;
    idp.publish({ type: 'session.revoked', sid: 's1' });

    time += 2001;
    expect([await verdict(revoked), await verdict(live)]).toEqual(['invalid_token', 'accepted']);
    expect(idp.calls['/introspect']).toBe(2);

    idp.faults.down = true;
    idp.dropStreams();
    expect(await refusal(live)).toMatchObject({ status: 503, headers: { 'Retry-After': '1' } });

    Object.assign(idp.faults, { down: false, silent: false });
    await expect.poll(guard.isCurrent, { timeout: 10_000 }).toBe(true);
    const asked = idp.calls['/introspect'];
    expect([await verdict(revoked), await verdict(live)]).toEqual(['invalid_token', 'accepted']);
    expect(idp.calls['/introspect']).toBe(asked);
  });

  test.each([-3_600_000, 0, 3_600_000])(
    'dates a heartbeat by its sending, with the IdP’s clock %i ms ahead',
    async (skew) => {
      await guard.close();
      const errors = [];
      const heard = [];
      idp.faults.silent = true;
      guard = createTokenGuard({
        issuer: idp.url,
        ...service,
        now,
        onEvent: ({ type }) => heard.push(type),
        onError: ({ message }) => errors.push([message, guard.isCurrent()]),
      });
      await guard.ready;
      function beat(sentAt) {
        const marker = JSON.stringify({ type: 'marker' });
        const data = JSON.stringify({ time: new Date(sentAt + skew) });
        idp.faults.silent = false;
        idp.broadcast(`event: heartbeat\ndata: ${data}\n\nevent: event\ndata: ${marker}\n\n`);
        idp.faults.silent = true;
      }

      for (const count of [1, 2]) {
        beat(time);
        await expect.poll(() => heard, { timeout: 10_000 }).toHaveLength(count);
        expect(guard.isCurrent()).toBe(true);
        time += 2001;
      }
      beat(time - 2001);
      await expect
        .poll(() => errors[0], { timeout: 10_000 })
        .toEqual(['The event stream is running late.', false]);
      await expect.poll(guard.isCurrent, { timeout: 10_000 }).toBe(true);
    },
  );

  test('of a token older than the list is asked of the IdP', async () => {
    expect(await verdict(await personToken({ iat: START - 601 }))).toBe('accepted');
    expect(idp.calls['/introspect']).toBe(1);
  });

  test('cannot be checked with a wrong secret, so nothing passes', async () => {
    await guard.close();
    const errors = [];
    const onError = (error) => errors.push(error.message);
    guard = createTokenGuard({ issuer: idp.url, ...service, clientSecret: 'wrong', now, onError });
    expect(await verdict(await personToken())).toBe('token_check_unavailable');
    await expect.poll(() => errors[0], { timeout: 10_000 }).toContain('answered 401');
  });
});

describe('signing keys', () => {
  test('rotate twice in a row with no failed request, and a retired key stops working', async () => {
    const tokens = [await personToken()];
    for (let turn = 0; turn < 2; turn++) {
      await idp.rotateKey();
      tokens.push(await personToken());
      expect(new Set(await Promise.all(tokens.map((t) => verdict(t))))).toEqual(
        new Set(['accepted']),
      );
    }
    idp.retireOldKeys();
    await expect.poll(() => verdict(tokens[0]), { timeout: 10_000 }).toBe('invalid_token');
    expect(await verdict(tokens[2])).toBe('accepted');
  });

  test('are not fetched once for every unknown key id', async () => {
    const tokens = await Promise.all(
      Array.from({ length: 50 }, (_, n) => personToken({}, { kid: `key-${n}` })),
    );
    const before = idp.calls['/jwks'];
    await Promise.all(tokens.map((token) => verdict(token)));
    expect(idp.calls['/jwks'] - before).toBeLessThanOrEqual(2);
  });
});
