import { MINUTE } from '@muster/service-kit/time';
import { eventually, strictSmtp } from '@muster/test-kit';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { mailSettled } from '../../../test/account.ts';
import { addStaff } from '../../../test/admin.ts';
import { startTestIdp } from '../../../test/setup.ts';

const NO_RELAY = '550 5.7.54 SMTP; Unable to relay recipient in non-accepted domain';
const UNKNOWN = '550 5.1.1 User unknown';
let idp, smtp, admin;

beforeAll(async () => {
  smtp = await strictSmtp();
  idp = await startTestIdp({ SMTP_URL: smtp.url });
  admin = await addStaff(idp, { roles: ['admin'] });
});
afterEach(async () => {
  delete smtp.rules.recipient;
  await idp.core.db.prisma.mail.deleteMany();
});
afterAll(() => idp.stop().finally(smtp.stop));

const refuseWith = (reply) => (smtp.rules.recipient = () => reply);
const reaches = (figures) =>
  eventually(async () => expect((await admin.get('/mail')).attributes).toMatchObject(figures));
const audited = async (action) =>
  (await admin.list(`/audit?filter[action]=${action}`)).map(({ detail }) => detail);

async function invite(username) {
  const email = `${username}@example.com`;
  const { body } = await admin.post('/users', { name: username, username, email });
  return { id: body.data.id, email };
}

it('lists stuck and dropped mail without its link, and sends it again', async () => {
  smtp.rules.recipient = (to) => (to.startsWith('outside') ? NO_RELAY : UNKNOWN);
  const [outside, typo] = [await invite('outside'), await invite('typo')];
  await reaches({ stuck: 1, dropped: 1, problem: { fault: 'relay-refused', reply: NO_RELAY } });
  expect((await admin.get('/mail/messages')).text).not.toContain('token');
  const [stuck] = await admin.list('/mail/messages?filter[search]=OUTSIDE');
  expect(stuck).toMatchObject({ recipient: outside.email, state: 'stuck', canSendAgain: true });
  expect(await admin.list('/mail/messages?filter[state]=dropped')).toMatchObject([
    { recipient: typo.email, problem: { fault: 'unknown-recipient', reply: UNKNOWN } },
  ]);
  const first = (await admin.get('/mail/messages?page[size]=1')).body;
  const rest = await admin.list(`/mail/messages?page[after]=${first.meta.nextCursor}`);
  expect(rest).toHaveLength(1);
  expect(rest[0].id).not.toBe(first.data[0].id);

  delete smtp.rules.recipient;
  expect((await admin.post(`/mail/messages/${stuck.id}/retry`)).status).toBe(204);
  await smtp.next(outside.email);
  expect((await admin.post(`/mail/messages/${stuck.id}/retry`)).status).toBe(404);
  expect((await admin.post('/mail/retry')).attributes).toEqual({ mails: 1 });
  await smtp.next(typo.email);
  await reaches({ stuck: 0, dropped: 0, sentInLastDay: 2, problem: null });
  expect(await audited('mail.requeued')).toEqual([{ mails: 1 }, { mails: 1 }]);
});

it('discards failed mail, and no other', async () => {
  let release;
  const gate = new Promise((resolve) => (release = resolve));
  smtp.rules.recipient = (to) => (to.startsWith('slow') ? gate : UNKNOWN);
  for (const name of ['one', 'two', 'three']) await invite(name);
  await reaches({ dropped: 3 });
  const slow = await invite('slow');
  const discardFirst = async (state) => {
    const [{ id }] = await admin.list(`/mail/messages?filter[state]=${state}`);
    return (await admin.delete(`/mail/messages/${id}`)).status;
  };
  expect([await discardFirst('waiting'), await discardFirst('dropped')]).toEqual([404, 204]);
  expect((await admin.delete('/mail/dropped')).attributes).toEqual({ mails: 2 });
  release();
  await smtp.next(slow.email);
  expect(await audited('mail.discarded')).toHaveLength(2);
});

it('erases dropped mail with its person, also that to an earlier address', async () => {
  refuseWith(UNKNOWN);
  const [leaver, other] = [await invite('leaver'), await invite('stays')];
  await reaches({ dropped: 2 });
  await admin.patch(`/users/${leaver.id}`, { email: 'renamed@example.com' });
  await mailSettled(idp);
  expect((await admin.delete(`/users/${leaver.id}`)).status).toBe(204);
  expect(await admin.list('/mail/messages')).toMatchObject([{ recipient: other.email }]);
});

it('reports what the server answered to a test mail', async () => {
  const test = async () => (await admin.post('/mail/test', { to: 'me@example.org' })).attributes;
  expect(await test()).toMatchObject({ outcome: 'sent', reply: expect.stringMatching(/^250 /) });
  await smtp.next('me@example.org');
  refuseWith(NO_RELAY);
  expect(await test()).toMatchObject({ outcome: 'failed', problem: { reply: NO_RELAY } });
  await reaches({ stuck: 0, dropped: 0 });
  expect(await audited('mail.tested')).toEqual(Array(2).fill({ domain: 'example.org' }));
});

it('does not send an invitation that a newer one has replaced', async () => {
  refuseWith(NO_RELAY);
  const { id, email } = await invite('twice');
  await admin.post(`/users/${id}/invitation`);
  await reaches({ waiting: 0, problem: { fault: 'relay-refused' } });
  delete smtp.rules.recipient;
  await admin.post('/mail/retry');
  await mailSettled(idp);
  const mails = await smtp.all(email);
  expect(mails).toHaveLength(1);
  expect((await idp.browser().get(/http\S+/.exec(mails[0].text)[0])).status).toBe(200);
});

it('tells whoever waits for a code that it has not left, and never sends a replaced one', async () => {
  const person = await idp.addPerson({ totpSecret: undefined });
  const browser = await idp.signIn(person);
  const ask = () => browser.post('/api/v1/auth/otp?media=email', { json: {} });
  const state = async () => (await browser.get('/api/v1/auth/otp')).attributes.state;
  refuseWith(NO_RELAY);
  await ask();
  await eventually(async () => expect(await state()).toBe('stuck'));

  // In its last two minutes a code is replaced.
  idp.clock.advance(9 * MINUTE);
  await eventually(() =>
    expect(smtp.recipients.filter((to) => to === person.email)).toHaveLength(2),
  );
  await ask();
  await reaches({ stuck: 2 });
  delete smtp.rules.recipient;
  await admin.post('/mail/retry');
  await mailSettled(idp);
  expect(await state()).toBe('sent');
  expect(await smtp.all(person.email)).toHaveLength(1);
});
