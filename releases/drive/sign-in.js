// Signing in over HTTP, as a browser and an app do it.
import { createPrivateKey, hash, randomUUID } from 'node:crypto';
import { basic, httpClient } from '@muster/test-kit';
import { generateSync } from 'otplib';
import { softPasskey } from '../../idp/test/passkey.ts';
import { expectOk } from './muster.js';

export const browserFor = ({ urls }, cookie) =>
  httpClient(urls.idp, { 'x-requested-with': 'test', ...(cookie && { cookie }) });

export const statusOf = async (browser) =>
  expectOk(await browser.get('/api/v1/auth/status')).attributes;

/** The authenticator's code of this time step, or of one so many steps later. */
export const codeOf = (muster, { totpSecret }, steps = 0) =>
  generateSync({ secret: totpSecret, epoch: Math.floor(muster.now() / 1000) + steps * 30 });

export const passkeyOf = (jwk) => softPasskey(createPrivateKey({ key: jwk, format: 'jwk' }));

/** Raises the session, and with an access token also the grant of that token's app. */
export async function stepUp(browser, code, accessToken) {
  const headers = basic((await statusOf(browser)).userId, code);
  return browser.put('/api/v1/auth/otp', { headers, json: { subject_token: accessToken } });
}

export async function signIn(muster, { username, password }, code) {
  const browser = browserFor(muster);
  expectOk(await browser.post('/api/v1/auth/login', { json: { identifier: username, password } }));
  if (code) expectOk(await stepUp(browser, code));
  return browser;
}

export async function signInByPasskey(muster, jwk) {
  const browser = browserFor(muster);
  const form = passkeyOf(jwk)(await browser.get('/sign-in'));
  expectOk(await browser.post('/sign-in', { form }));
  return browser;
}

export async function mailedCodeFor({ mailbox }, { email }) {
  return /\b\d{6}\b/.exec((await mailbox.next(email, /code/)).text)[0];
}

export async function signInByMail(muster, person) {
  const browser = await signIn(muster, person);
  expectOk(await browser.post('/api/v1/auth/otp?media=email'));
  expectOk(await stepUp(browser, await mailedCodeFor(muster, person)));
  return browser;
}

export const clientFor = ({ urls }, app) =>
  httpClient(urls.idp, basic(app.clientId, app.clientSecret));

export const requestTokens = (muster, app, form) =>
  clientFor(muster, app).post('/oauth/token', { form });

export const refresh = (muster, app, token) =>
  requestTokens(muster, app, { grant_type: 'refresh_token', refresh_token: token });

/** The code flow, for a browser that is signed in. */
export async function tokensFor(muster, browser, app, scope = 'openid attendance') {
  const verifier = randomUUID() + randomUUID();
  const [redirectUri] = app.redirectUris;
  let location = `/oauth/authorize?${new URLSearchParams({
    client_id: app.clientId,
    redirect_uri: redirectUri,
    response_type: 'code',
    scope,
    nonce: randomUUID(),
    code_challenge: hash('sha256', verifier, 'base64url'),
    code_challenge_method: 'S256',
  })}`;
  while (!location.startsWith(redirectUri)) {
    const response = await browser.get(location);
    location = response.headers.get('location');
    if (!location) throw new Error(`The code flow stopped at ${response.url}: ${response.text}`);
  }
  const response = await requestTokens(muster, app, {
    grant_type: 'authorization_code',
    code: new URL(location).searchParams.get('code'),
    redirect_uri: redirectUri,
    code_verifier: verifier,
  });
  return expectOk(response).body;
}

/** The attendance API, for a browser that is signed in. */
export async function attendanceFor(muster, browser, app) {
  const { access_token: token } = await tokensFor(muster, browser, app);
  return httpClient(`${muster.urls.attendance}/api/v1/`, { authorization: `Bearer ${token}` });
}
