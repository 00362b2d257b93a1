import { execFileSync } from 'node:child_process';
import { MINUTE, SECOND } from '@muster/service-kit/time';
import { basic, httpClient, testServers } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import { decodeJwt } from 'jose';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { findProgram } from '../../../../scripts/programs.js';
import { authorize, isActive, redeem, refresh, submit, tokensFor } from '../../../test/oauth.ts';
import { interrupt } from '../../../test/races.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';
import {
  newRecoverySet,
  replaceRecoveryCodes,
} from '../../methods/recovery-code/recovery-codes.ts';

const OTP = '/api/v1/auth/otp';
let idp, app, second, untrusted, urls;
beforeAll(async () => {
  idp = await startTestIdp();
  [app, second, untrusted] = await Promise.all([
    idp.addApp(),
    idp.addApp(),
    idp.addApp({ trusted: false }),
  ]);
  urls = testServers ? [idp.url, await idp.addReplica()] : [idp.url];
});
afterAll(() => idp.stop());

async function signedIn(fields) {
  const person = await idp.addPerson(fields);
  const browser = await idp.signIn(person);
  const send = (code, url = idp.url) => browser.put(url + OTP, { headers: basic(person.id, code) });
  const sendAll = async (...codes) => {
    const statuses = [];
    for (const code of codes) statuses.push((await send(code)).status);
    return statuses;
  };
  async function mailedCode() {
    expect((await browser.post(`${OTP}?media=email`)).status).toBe(202);
    return /\b\d{6}\b/.exec((await idp.mailbox.next(person.email, /^Your .* code$/)).text)[0];
  }
  return { person, browser, send, sendAll, mailedCode };
}
const withToken = (person, token, code) =>
  httpClient(idp.url).put(OTP, { headers: basic(person.id, code), json: { subject_token: token } });
async function race(send, code) {
  const counts = {};
  const all = Array.from({ length: 50 }, (_, i) => send(code, urls[i % urls.length]));
  for (const { status } of await Promise.all(all)) counts[status] = (counts[status] ?? 0) + 1;
  return counts;
}
// Too short to be anyone's code by chance.
const WRONG = '12345';

describe('the checks of a step-up', () => {
  it('come in order, and only a wrong code counts', async () => {
    const { person, browser, send } = await signedIn();
    const colleague = await signedIn();
    const outcome = async (request) => ((r) => `${r.status} ${r.code}`)(await request);
    const put = (headers) => outcome(browser.put(OTP, { headers }));

    expect(await outcome(idp.browser().put(OTP))).toBe('401 no_session');
    expect(await outcome(withToken(person, 'not.a.token', person.code()))).toBe('401 no_session');
    expect(await put({ 'x-requested-with': undefined })).toBe('403 requested_with_required');
    expect(await put({ authorization: 'Bearer x' })).toBe('401 basic_required');
    expect((await browser.put(OTP)).headers.get('www-authenticate')).toMatch(
      /^Basic realm=".+", charset="UTF-8"$/,
    );
    expect(await put({ authorization: 'Basic ***' })).toBe('400 basic_malformed');
    for (let i = 0; i < 5; i++) {
      expect(await put(basic(colleague.person.id, WRONG))).toBe('401 wrong_identifier');
    }
    expect((await colleague.send(colleague.person.code())).status).toBe(200);

    const { headers, attributes } = await send(person.code().replace(/^.../, '$& '));
    expect(headers.get('cache-control')).toBe('no-store');
    expect(attributes).toEqual({
      acr: ACR.otp,
      amr: ['pwd', 'otp', 'mfa'],
      authTime: Math.floor(idp.clock.now() / 1000),
    });
  });

  it('refuse an untrusted app', async () => {
    const { person, browser } = await signedIn();
    const answer = await submit(browser, await authorize(browser, untrusted), { answer: 'allow' });
    const { access_token: token } = (await redeem(untrusted, answer)).body;
    expect((await withToken(person, token, person.code())).status).toBe(403);
  });
});

describe('an authenticator code', () => {
  it('passes once among 50 at a time, and never again in its window', async () => {
    const { person, send, sendAll } = await signedIn();
    const [earlier, code] = [person.code(-1), person.code()];
    expect(await race(send, code)).toEqual({ 200: 1, 410: 49 });
    expect(await sendAll(earlier)).toEqual([410]);
    idp.clock.advance(30 * SECOND);
    expect(await sendAll(code, code, code, code, person.code())).toEqual([410, 410, 410, 410, 200]);
  });

  it('is locked by three of 50 wrong ones, with one alert, whatever Redis forgets', async () => {
    const { person, send, sendAll } = await signedIn();
    expect(await race(send, WRONG)).toEqual({ 401: 3, 429: 47 });
    await idp.mailbox.next(person.email, /locked/);
    await idp.emptyRedis();
    const locked = await send(person.code());
    expect([locked.code, locked.headers.get('retry-after')]).toEqual(['codes_locked', '300']);

    idp.clock.advance(5 * MINUTE);
    expect(await sendAll(WRONG)).toEqual([401]);
    expect((await send(person.code())).headers.get('retry-after')).toBe('600');
    const queued = await idp.core.db.prisma.codeLock.findUnique({ where: { personId: person.id } });
    expect(idp.clock.now() - queued.alertedAt).toBe(5 * MINUTE);
    expect(await idp.mailbox.all(person.email)).toHaveLength(1);
  });

  it('clears the count', async () => {
    const { person, sendAll } = await signedIn();
    expect(await sendAll(WRONG, WRONG, person.code(), WRONG, person.code(1))).toEqual([
      401, 401, 200, 401, 200,
    ]);
  });
});

describe('people who step up at the same moment', () => {
  it('each get their own verdict and count', async () => {
    const [right, wrong] = [await signedIn(), await signedIn()];
    const both = async () =>
      (await Promise.all([right.send(right.person.code()), wrong.send(WRONG)])).map(
        ({ status }) => status,
      );
    expect(await both()).toEqual([200, 401]);
    expect(await both()).toEqual([410, 401]);
    expect(await both()).toEqual([410, 401]);
    expect(await wrong.sendAll(wrong.person.code())).toEqual([429]);
    expect(await right.sendAll(right.person.code(1))).toEqual([200]);
  });

  it.skipIf(!testServers)('share no transaction', async () => {
    const people = [];
    while (people.length < 4) people.push(await signedIn());
    await Promise.all(people.map(({ send }) => send(WRONG)));
    await Promise.all(people.map(({ person, send }) => send(person.code())));
    const transactions = await idp.core.db.query(
      `SELECT DISTINCT xmin::text FROM audit_log
       WHERE action = 'code.accepted' AND target_id = ANY ($1)`,
      [people.map(({ person }) => person.id)],
    );
    expect(transactions).toHaveLength(4);
  });

  it.skipIf(!testServers)('keep their code if their session ends meanwhile', async () => {
    const { person, browser } = await signedIn();
    const { access_token: token } = await tokensFor(browser, app);
    const { code } = await interrupt(idp, {
      hold: (tx) => idp.core.sessions.endAllOf(tx, { type: 'system' }, [person.id], 'test'),
      send: () => withToken(person, token, person.code()),
    });
    expect(code).toBe('no_session');
    const again = await idp.signIn(person);
    expect((await again.put(OTP, { headers: basic(person.id, person.code()) })).status).toBe(200);
  });

  it.skipIf(!testServers).each(['code_locks', 'sessions'])(
    "do not wait for another's row in %s",
    async (table) => {
      const [held, other] = [await signedIn(), await signedIn()];
      await held.send(WRONG);
      let waiting;
      await idp.core.db.transaction(async (tx) => {
        await tx.execute(`SELECT FROM ${table} WHERE person_id = $1 FOR UPDATE`, [held.person.id]);
        waiting = held.send(held.person.code());
        expect((await other.send(other.person.code())).status).toBe(200);
      });
      expect((await waiting).status).toBe(200);
    },
  );

  it.skipIf(!testServers)('do not call the code of a removed authenticator used', async () => {
    const { person, send } = await signedIn();
    const { code } = await interrupt(idp, {
      hold: (tx) => tx.execute('DELETE FROM authenticators WHERE person_id = $1', [person.id]),
      send: () => send(person.code()),
    });
    expect(code).toBe('code_wrong');
  });
});

describe('a mailed code', () => {
  it('is for the sessions that asked, one use and ten minutes', async () => {
    const { person, send, sendAll, mailedCode } = await signedIn({ totpSecret: undefined });
    const code = await mailedCode();
    const elsewhere = await idp.signIn(person);
    const there = () => elsewhere.put(OTP, { headers: basic(person.id, code) });
    for (let i = 0; i < 4; i++) expect((await there()).code).toBe('code_wrong');
    expect((await elsewhere.post(`${OTP}?media=email`)).status).toBe(429);
    expect((await there()).attributes.acr).toBe(ACR.email);
    expect((await send(code)).code).toBe('code_used');

    idp.clock.advance(30 * SECOND);
    const late = await mailedCode();
    idp.clock.advance(10 * MINUTE);
    expect(await sendAll(late)).toEqual([401]);
  });

  it('is mailed again while it lasts, and is no strike once it is replaced', async () => {
    const { sendAll, mailedCode } = await signedIn({ totpSecret: undefined });
    const held = await mailedCode();
    idp.clock.advance(8 * MINUTE);
    expect(await mailedCode()).toBe(held);
    idp.clock.advance(30 * SECOND);
    const newer = await mailedCode();
    expect(await sendAll(held, held, held, held, newer)).toEqual([401, 401, 401, 401, 200]);
  });

  it('buys no further guesses at an authenticator', async () => {
    const { person, sendAll, mailedCode } = await signedIn();
    expect(await sendAll(WRONG, WRONG, await mailedCode(), WRONG, person.code())).toEqual([
      401, 401, 200, 401, 429,
    ]);
  });

  it.skipIf(!testServers)('arrives once the mail server is back', async () => {
    const { person, browser } = await signedIn();
    await idp.mailbox.stop();
    expect((await browser.post(`${OTP}?media=email`)).status).toBe(202);
    await expect
      .poll(() => idp.logLines.join(), { timeout: 20_000 })
      .toContain('will be tried again');
    await idp.mailbox.start();
    const ticking = setInterval(() => idp.clock.advance(SECOND), 100);
    const mail = await idp.mailbox.next(person.email).finally(() => clearInterval(ticking));
    expect(mail.text).toMatch(/\d{6}/);
  });
});

describe('a recovery code', () => {
  it('works once, during a lock, and has a limit of its own', async () => {
    const { person, send, sendAll } = await signedIn();
    const { codes, hashes } = await newRecoverySet();
    await replaceRecoveryCodes(idp.core.db, person.id, hashes);
    await sendAll(WRONG, WRONG, WRONG);
    expect((await send(codes[0].toUpperCase())).attributes.acr).toBe(ACR.otp);
    const guess = 'aaaa-aaaa-aaaa';
    expect(await sendAll(codes[0], guess, guess, guess, codes[1], person.code())).toEqual([
      410, 401, 401, 401, 429, 200,
    ]);
  });
});

describe("an app's step-up", () => {
  it('lasts across refreshes, for that app alone, and ends with the session', async () => {
    const { person, browser } = await signedIn();
    const [own, others] = [await tokensFor(browser, app), await tokensFor(browser, second)];
    const { attributes } = await withToken(person, own.access_token, person.code());
    const { aud, scope } = decodeJwt(own.access_token);
    const proof = { acr: ACR.otp, amr: ['pwd', 'otp', 'mfa'], auth_time: attributes.authTime };
    expect(decodeJwt(attributes.accessToken)).toMatchObject({ ...proof, aud, scope });
    expect(await isActive(app, attributes.accessToken)).toBe(true);

    idp.clock.advance(2 * MINUTE);
    const once = (await refresh(app, own.refresh_token)).body;
    const twice = (await refresh(app, once.refresh_token)).body;
    expect(decodeJwt(twice.access_token)).toMatchObject({
      ...proof,
      iat: attributes.authTime + 120,
    });
    expect(decodeJwt((await refresh(second, others.refresh_token)).body.access_token).acr).toBe(
      ACR.password,
    );

    expect((await browser.post('/api/v1/auth/logout')).status).toBe(204);
    await idp.emptyRedis();
    expect(await isActive(app, attributes.accessToken)).toBe(false);
    expect((await withToken(person, attributes.accessToken, person.code())).code).toBe(
      'no_session',
    );
  });

  it('is not given by a step-up with the cookie', async () => {
    const { person, browser, send } = await signedIn();
    const tokens = await tokensFor(browser, app);
    await send(person.code());
    expect(decodeJwt((await refresh(app, tokens.refresh_token)).body.access_token).acr).toBe(
      ACR.password,
    );
  });
});

describe('enrolment', () => {
  const PATH = '/api/v1/users/me/authenticator';
  const json = { currentPassword: PASSWORD };

  it.skipIf(!findProgram('oathtool'))(
    'needs a mailed code, and counts once a code confirms it',
    async () => {
      const { browser, send, sendAll, mailedCode } = await signedIn({ totpSecret: undefined });
      const challenge = (await browser.post(PATH, { json })).headers.get('www-authenticate');
      expect(challenge).toContain(`acr_values="${ACR.email}"`);
      await send(await mailedCode());
      const { secret } = (await browser.post(PATH, { json })).attributes;
      const now = `--now=@${Math.floor(idp.clock.now() / 1000)}`;
      const code = String(execFileSync('oathtool', ['--totp', '--base32', now, secret])).trim();
      expect(await sendAll(code)).toEqual([401]);
      expect((await browser.put(PATH, { json: { code: WRONG } })).code).toBe('code_wrong');
      expect((await browser.put(PATH, { json: { code } })).status).toBe(200);
      expect(await sendAll(code)).toEqual([410]);
      expect((await browser.get('/api/v1/auth/status')).attributes.nextCodeAt).not.toBeNull();
    },
  );

  it('is never earned by mail for the holder of a role', async () => {
    const { browser, send, mailedCode } = await signedIn({
      totpSecret: undefined,
      roles: ['admin'],
    });
    await send(await mailedCode());
    expect((await browser.post(PATH, { json })).code).toBe('enrolment_link_required');
  });
});
