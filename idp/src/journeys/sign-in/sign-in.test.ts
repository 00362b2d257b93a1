import { SECOND } from '@muster/service-kit/time';
import { basic, testServers } from '@muster/test-kit';
import { ACR } from '@muster/token-guard';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { tokensFor } from '../../../test/oauth.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

let idp;
beforeAll(async () => void (idp = await startTestIdp()));
afterAll(() => idp.stop());

const login = (identifier, password = PASSWORD, browser = idp.browser(), headers = {}) =>
  browser.post('/api/v1/auth/login', { json: { identifier, password }, headers });

describe('sign-in', () => {
  it('takes the username, email or phone, however it is spelt', async () => {
    const person = await idp.addPerson({
      username: 'Zoë',
      email: 'Zoe@Example.com ',
      phone: '+49 30 123456',
    });
    for (const identifier of ['ZOË'.normalize('NFD'), ' zoe@example.COM', '+49 (30) 123-456']) {
      const { attributes, headers } = await login(identifier);
      expect(attributes).toMatchObject({
        userId: person.id,
        acr: ACR.password,
        stepUpRequired: false,
      });
      expect(headers.getSetCookie()[0]).toMatch(/^muster_session=.*; HttpOnly; SameSite=Lax/);
    }
    const { passwordHash } = await idp.core.db.prisma.person.findUnique({
      where: { id: person.id },
    });
    expect(passwordHash).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
  });

  it('answers alike for a wrong password, an unknown name and a deactivated account', async () => {
    const [known, gone] = [await idp.addPerson(), await idp.addPerson({ active: false })];
    const answers = [
      await login(known.username, 'wrong'),
      await login('nobody'),
      await login(gone.username, 'wrong'),
    ];
    expect(new Set(answers.map(({ status, text }) => status + text)).size).toBe(1);
    expect(answers[0].status).toBe(401);
  });

  it("slows a stranger's guesses, even parallel ones, but not the owner's known device", async () => {
    const person = await idp.addPerson();
    const known = await idp.signIn(person);
    const guesses = await Promise.all(
      Array.from({ length: 20 }, (_, i) =>
        login(person.username, 'wrong', idp.browser(), { 'x-forwarded-for': `192.0.2.${i}` }),
      ),
    );
    expect(guesses.filter(({ status }) => status === 401)).toHaveLength(6);
    const slowed = await login(person.username, PASSWORD, idp.browser(), { accept: 'text/html' });
    expect([slowed.status, slowed.headers.get('retry-after')]).toEqual([429, '1']);
    expect((await login(person.username, PASSWORD, known)).status).toBe(200);
    idp.clock.advance(SECOND);
    expect((await login(person.username)).status).toBe(200);
    const rows = await idp.core.db.prisma.auditEntry.findMany({
      where: { targetId: person.id, action: 'sign_in.failed' },
    });
    expect([...new Set(rows.map(({ address }) => address))]).toEqual(['127.0.0.1']);
  });

  it.skipIf(!testServers)(
    'throttles none of an office behind one address',
    { timeout: 180_000 },
    async () => {
      const names = Array.from({ length: 500 }, (_, i) => `office-${i}`);
      const model = await idp.addPerson();
      await idp.apply({
        people: names.map((username) => ({
          username,
          name: username,
          email: `${username}@example.com`,
        })),
      });
      await idp.core.db.execute(
        "UPDATE people SET password_hash = (SELECT password_hash FROM people WHERE id = $1) WHERE username LIKE 'office-%'",
        [model.id],
      );
      const statuses = new Set();
      for (let start = 0; start < names.length; start += 10) {
        expect((await login(names[start], 'a typing error')).status).toBe(401);
        const answers = await Promise.all(
          names.slice(start, start + 10).map((name) => login(name)),
        );
        for (const { status } of answers) statuses.add(status);
        idp.clock.advance(6 * SECOND);
      }
      expect([...statuses]).toEqual([200]);
    },
  );

  it('writes no password, code, cookie or token to the log', async () => {
    const [person, app] = [await idp.addPerson(), await idp.addApp()];
    const browser = await idp.signIn(person, 'otp');
    const tokens = await tokensFor(browser, app);
    await login(PASSWORD, PASSWORD);
    const headers = { 'content-type': 'application/json' };
    await browser.post('/api/v1/auth/login', { body: `{"password":"${PASSWORD}"`, headers });
    await browser.put('/api/v1/auth/otp', { headers: basic(person.id, 'a-wrong-code') });
    const cookies = (await browser.jar.getCookies(idp.url)).map(({ value }) => value);
    const { access_token, refresh_token } = tokens;
    const log = idp.logLines.join();
    expect(log).toContain('code_wrong');
    for (const secret of [
      PASSWORD,
      'a-wrong-code',
      'Basic ',
      app.clientSecret,
      access_token,
      refresh_token,
      ...cookies,
    ]) {
      expect(log).not.toContain(secret);
    }
  });
});
