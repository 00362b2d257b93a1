import { once } from 'node:events';
import { request } from 'node:http';
import { epochSeconds, MINUTE } from '@muster/service-kit/time';
import { basic, testServers } from '@muster/test-kit';
import { generateSync } from 'otplib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { interrupt } from '../../../test/races.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';
import { acquireCodeLock } from './code-locks.ts';

const OTP = '/api/v1/auth/otp';
const AUTHENTICATOR = '/api/v1/users/me/authenticator';

let idp;
beforeAll(async () => void (idp = await startTestIdp()));
afterAll(() => idp.stop());

describe.skipIf(!testServers)('a right code that waits for a lock stays right:', () => {
  const afterWaiting = ({ id }, send) =>
    interrupt(idp, {
      hold: (tx) => acquireCodeLock(tx, id),
      send,
      meanwhile: async () => idp.clock.advance(3 * MINUTE),
    });

  it("an authenticator's", async () => {
    const person = await idp.addPerson();
    const http = await idp.signIn(person);
    const headers = basic(person.id, person.code());
    expect((await afterWaiting(person, () => http.put(OTP, { headers }))).status).toBe(200);
    expect((await http.put(OTP, { headers })).code).toBe('code_wrong');
  });

  it('a mailed one, which is then spent', async () => {
    const person = await idp.addPerson({ totpSecret: undefined });
    const http = await idp.signIn(person);
    await http.post(`${OTP}?media=email`);
    const { text } = await idp.mailbox.next(person.email, /code$/);
    const headers = basic(person.id, /\b\d{6}\b/.exec(text)[0]);
    idp.clock.advance(9 * MINUTE);
    expect((await afterWaiting(person, () => http.put(OTP, { headers }))).status).toBe(200);
    const unspent = { personId: person.id, usedAt: null };
    expect(await idp.core.db.prisma.mailedCode.count({ where: unspent })).toBe(0);
  });

  it('the first of a new authenticator', async () => {
    const person = await idp.addPerson();
    const http = await idp.signIn(person, 'otp');
    const { attributes } = await http.post(AUTHENTICATOR, { json: { currentPassword: PASSWORD } });
    const code = generateSync({ secret: attributes.secret, epoch: epochSeconds(idp.clock.now()) });
    const send = () => http.put(AUTHENTICATOR, { json: { code } });
    expect((await afterWaiting(person, send)).status).toBe(200);
  });
});

it('a body that is held back keeps no code alive', async () => {
  const person = await idp.addPerson();
  const json = { identifier: person.username, password: PASSWORD };
  const { headers: given } = await idp.browser().post('/api/v1/auth/login', { json });
  const headers = {
    ...basic(person.id, person.code()),
    cookie: given.getSetCookie()[0].split(';')[0],
    'x-requested-with': 'test',
    'content-type': 'application/json',
    expect: '100-continue',
  };
  const sending = request(idp.url + OTP, { method: 'PUT', headers, agent: false });
  await once(sending, 'continue');
  idp.clock.advance(3 * MINUTE);
  const [answer] = await once(sending.end('{}'), 'response');
  expect(Buffer.concat(await answer.toArray()).toString()).toContain('code_wrong');
});
