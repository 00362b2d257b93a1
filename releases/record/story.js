// A night at the sample company. It leaves stored data, and gives what that data must still yield.
import { generateKeyPairSync } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { eventually } from '@muster/test-kit';
import { decodeJwt } from 'jose';
import { expectOk } from '../drive/muster.js';
import {
  attendanceFor,
  browserFor,
  codeOf,
  passkeyOf,
  refresh,
  signIn,
  signInByMail,
  signInByPasskey,
  statusOf,
  stepUp,
  tokensFor,
} from '../drive/sign-in.js';
import { readFigures } from '../stored/figures.js';

const PUNCHES = fileURLToPath(new URL('punches.csv', import.meta.url));
const EVENING = '2026-03-03T21:00:00Z';
const MORNING = '2026-03-04T05:00:00Z';

const cookieOf = (muster, browser) => browser.jar.getCookieString(muster.urls.idp);

async function grant(hr, asker, kind, json) {
  const { id } = expectOk(await asker.post(`requests/${kind}`, { json })).body.data;
  expectOk(await hr.post(`requests/${id}/approve`));
}

/** January is locked and then corrected, which makes an adjustment. Otto starts a night's work. */
async function fillRecords(muster, { people, apps }) {
  await muster.command(['import', 'punches', PUNCHES, '--site', 'berlin']);
  const [hr, otto] = await Promise.all(
    [people.hana, people.otto].map(async (person) =>
      attendanceFor(muster, await signIn(muster, person, codeOf(muster, person)), apps.clock),
    ),
  );
  await grant(hr, otto, 'leave', { type: 'vacation', from: '2026-01-19', to: '2026-01-23' });
  expectOk(await hr.post('sites/berlin/months/2026-01/approve'));
  expectOk(await hr.post('sites/berlin/months/2026-01/lock'));
  const forgotten = { inAt: '2026-01-08T09:00', outAt: '2026-01-08T17:45', reason: 'Forgot' };
  await grant(hr, otto, 'corrections', forgotten);

  expectOk(await otto.post('attendances/in', { json: { remarks: 'Stocktaking, "B" wing 🕘' } }));
  expectOk(await otto.post('attendances/break'));
  expectOk(await otto.patch('attendances/break'));
}

async function enrolPasskey(muster, person) {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const jwk = privateKey.export({ format: 'jwk' });
  const browser = await signInByMail(muster, person);
  const form = { name: 'Sample key', currentPassword: person.password };
  const page = expectOk(await browser.post('/passkeys/new', { form }));
  expectOk(await browser.post(page.url, { form: { ...passkeyOf(jwk)(page), name: form.name } }));
  return jwk;
}

async function replaceRecoveryCodes(browser, { password }) {
  const json = { currentPassword: password };
  return expectOk(await browser.post('/api/v1/users/me/recovery-codes', { json })).attributes.codes;
}

/** Signs people in by each method, and gives their cookies and refresh tokens with their proofs. */
async function openSessions(muster, { people, apps }, passkey) {
  const refreshTokens = {};
  const keep = (name, { clientId }, tokens, accessToken = tokens.access_token) => {
    const { sub, sid, acr, amr, auth_time } = decodeJwt(accessToken);
    const claims = { sub, sid, acr, amr, auth_time };
    refreshTokens[name] = { clientId, token: tokens.refresh_token, claims };
  };

  const otto = await signIn(muster, people.otto);
  keep(
    'left behind by the step-up of another app',
    apps.wiki,
    await tokensFor(muster, otto, apps.wiki),
  );
  const early = await tokensFor(muster, otto, apps.clock);
  // Until the clock has moved on, the time of the code cannot be told from that of the password.
  const { authTime } = await statusOf(otto);
  await eventually(() => {
    if (muster.now() / 1000 < authTime + 2) throw new Error('It is too soon.');
  });
  const raised = expectOk(await stepUp(otto, codeOf(muster, people.otto), early.access_token));
  keep('issued before a step-up', apps.clock, early, raised.attributes.accessToken);

  const browsers = {
    password: await signIn(muster, people.hana),
    authenticator: otto,
    passkey: await signInByPasskey(muster, passkey),
    'mailed code': await signInByMail(muster, people.mia),
  };
  for (const name of ['password', 'passkey', 'mailed code']) {
    keep(`issued for a ${name}`, apps.clock, await tokensFor(muster, browsers[name], apps.clock));
  }

  const sessions = {};
  for (const [name, browser] of Object.entries(browsers)) {
    const { userId, acr, amr, authTime } = await statusOf(browser);
    const status = { userId, acr, amr, authTime };
    sessions[name] = { cookie: await cookieOf(muster, browser), status };
  }
  return { browsers, sessions, refreshTokens };
}

/** Credentials that are dead, and must stay so. */
async function spendCredentials(muster, { people, apps }, recoveryCode) {
  const browser = await signIn(muster, people.otto, recoveryCode);
  const cookie = await cookieOf(muster, browser);
  expectOk(await browser.post('/api/v1/auth/logout'));

  const tokens = await tokensFor(muster, await signIn(muster, people.mia), apps.clock);
  expectOk(await refresh(muster, apps.clock, tokens.refresh_token));
  return { recoveryCode, cookie, refreshToken: tokens.refresh_token };
}

/** Queues one job of each kind that leads to a mail. Gives the session that waits for its code. */
async function queueIdentityMail(muster, { people }, pia) {
  const post = async (path, json) =>
    expectOk(await browserFor(muster).post(`/api/v1/auth/${path}`, { json }));
  await post('forgot-password', { email: people.hana.email });
  const { password } = people.mia;
  await post('register', { name: 'Rae Newcomer', email: 'rae@example.com', password });
  await replaceRecoveryCodes(pia, people.pia);

  const waiting = await signIn(muster, people.hana);
  expectOk(await waiting.post('/api/v1/auth/otp?media=email'));
  return cookieOf(muster, waiting);
}

/**
 * `mailServer` is stopped near the end, so that mail stays queued. `holdJobs` takes the running
 * Muster and gives one to go on with, whose IdP may run no jobs at all.
 */
export async function playStory(muster, company, { mailServer, holdJobs }) {
  const { people, apps } = company;
  muster.setClock(EVENING);
  let running = await muster.start();
  await muster.command(['apply', company.file]);
  await fillRecords(muster, company);
  const passkey = await enrolPasskey(muster, people.pia);
  await running.stop();

  muster.setClock(MORNING);
  running = await muster.start();
  const { browsers, ...live } = await openSessions(muster, company, passkey);
  const apiOf = async (browser) => attendanceFor(muster, browser, apps.wiki);
  const otto = await signIn(muster, people.otto, codeOf(muster, people.otto, 1));
  const hr = await apiOf(await signIn(muster, people.hana, codeOf(muster, people.hana)));
  const [pia, mia] = [await apiOf(browsers.passkey), await apiOf(browsers['mailed code'])];
  expectOk(await (await apiOf(otto)).patch('attendances/out'));
  expectOk(await pia.post('attendances/in'));
  expectOk(await mia.post('attendances/in'));
  const [firstCode, ...recoveryCodes] = await replaceRecoveryCodes(otto, people.otto);
  const spent = await spendCredentials(muster, company, firstCode);

  await mailServer.stop();
  const leave = { type: 'vacation', from: '2026-04-07', to: '2026-04-10' };
  expectOk(await mia.post('requests/leave', { json: leave }));
  const figures = await readFigures(muster, hr);
  const verification = JSON.parse(await muster.command(['verify', '--json']));

  running = await holdJobs(running);
  const awaitingCode = await queueIdentityMail(muster, company, browsers.passkey);
  await running.stop();

  return {
    endedAt: new Date(muster.now()).toISOString(),
    passkey,
    recoveryCodes,
    ...live,
    awaitingCode,
    spent,
    queuedMail: [
      { to: people.hana.email, subject: 'leave request needs your decision' },
      { to: people.mia.email, subject: 'Your leave request was sent' },
      { to: people.hana.email, subject: 'Reset your password' },
      { to: 'rae@example.com', subject: 'Confirm your email address' },
      { to: people.pia.email, subject: 'Your recovery codes were replaced' },
    ],
    figures,
    verification,
  };
}
