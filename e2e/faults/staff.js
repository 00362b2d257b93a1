import { createHash, randomUUID } from 'node:crypto';
import { basic } from '@muster/test-kit';
import { decodeJwt } from 'jose';
import { generateSecret, generateSync } from 'otplib';
import { expect } from 'vitest';

const REDIRECT_URI = 'https://clock.example.com/callback';
const VERIFIER = randomUUID() + randomUUID();
const PUNCHES = { in: 'POST', out: 'PATCH' };

export const stepNow = () => Math.floor(Date.now() / 30_000);
export const codeOf = ({ totpSecret }, step = stepNow()) =>
  generateSync({ secret: totpSecret, epoch: step * 30 });

/** Has the wrong length, so that it is never right by chance. */
export const WRONG_CODE = '00000';

export function succeeded(response, status = 200) {
  expect(response.status, response.text).toBe(status);
  return response;
}

/** What people do with a time clock app. Each call goes through nginx unless it names a replica. */
export async function createStaff({ idp, attendance, operator }) {
  const app = { clientId: 'clock', clientSecret: randomUUID() };
  const apply = async (json) =>
    succeeded(await idp('POST', '/api/v1/operator/apply', { ...operator, json }));
  const scopes = ['openid', 'attendance'];
  await apply({ apps: [{ ...app, redirectUris: [REDIRECT_URI], scopes, trusted: true }] });
  const askForTokens = (form, via = idp) =>
    via('POST', '/oauth/token', { ...basic(app.clientId, app.clientSecret), form });
  let created = 0;

  async function logIn({ username: identifier, password }) {
    const login = await idp('POST', '/api/v1/auth/login', { json: { identifier, password } });
    return succeeded(login).headers['set-cookie'].map((line) => line.split(';')[0]);
  }

  async function authorize(cookies) {
    const query = new URLSearchParams({
      client_id: app.clientId,
      redirect_uri: REDIRECT_URI,
      response_type: 'code',
      scope: scopes.join(' '),
      code_challenge: createHash('sha256').update(VERIFIER).digest('base64url'),
      code_challenge_method: 'S256',
    });
    let url = new URL(`/oauth/authorize?${query}`, REDIRECT_URI);
    while (!url.href.startsWith(REDIRECT_URI)) {
      const answer = await idp('GET', url.pathname + url.search, { cookie: cookies.join('; ') });
      cookies = [
        ...(answer.headers?.['set-cookie'] ?? []).map((line) => line.split(';')[0]),
        ...cookies,
      ];
      url = new URL(succeeded(answer, 303).headers.location, url);
    }
    return url.searchParams.get('code');
  }

  const redeem = (code, via) =>
    askForTokens(
      {
        grant_type: 'authorization_code',
        code,
        redirect_uri: REDIRECT_URI,
        code_verifier: VERIFIER,
      },
      via,
    );

  async function stepUp(session, code, via = idp) {
    const { authorization } = basic(session.id, code);
    const json = { subject_token: session.token };
    const response = await via('PUT', '/api/v1/auth/otp', { authorization, json });
    if (response.status === 200) session.token = response.attributes.accessToken;
    return response;
  }

  const bearer = ({ token }) => ({ authorization: `Bearer ${token}` });
  return {
    logIn,
    authorize,
    redeem,
    stepUp,
    async createPeople(count) {
      const people = Array.from({ length: count }, () => {
        const username = `sample${++created}`;
        const secrets = { password: randomUUID(), totpSecret: generateSecret() };
        return {
          username,
          name: `Sample ${created}`,
          email: `${username}@example.com`,
          ...secrets,
        };
      });
      await apply({ people });
      return people;
    },
    /** Gives a session: the person, with cookies and the app's tokens. */
    async signIn(person) {
      const cookies = await logIn(person);
      const { body } = succeeded(await redeem(await authorize(cookies)));
      const { access_token: token, refresh_token: refreshToken } = body;
      return { ...person, id: decodeJwt(token).sub, cookies, token, refreshToken };
    },
    signOut: async ({ cookies }) =>
      succeeded(await idp('POST', '/api/v1/auth/logout', { cookie: cookies.join('; ') }), 204),
    refresh: ({ refreshToken }, via) =>
      askForTokens({ grant_type: 'refresh_token', refresh_token: refreshToken }, via),
    mailCode: ({ token }) =>
      idp('POST', '/api/v1/auth/otp?media=email', { json: { subject_token: token } }),
    status: (session, via = attendance) =>
      via('GET', '/api/v1/attendances/status', bearer(session)),
    punch: (session, kind, { remarks, via = attendance, ...more }) =>
      via(PUNCHES[kind], `/api/v1/attendances/${kind}`, {
        ...bearer(session),
        json: { remarks },
        ...more,
      }),
  };
}
