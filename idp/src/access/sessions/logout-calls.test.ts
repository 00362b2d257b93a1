import { once } from 'node:events';
import { createServer } from 'node:http';
import { eventually, strictSmtp } from '@muster/test-kit';
import { expect, it, onTestFinished } from 'vitest';
import { tokensFor } from '../../../test/oauth.ts';
import { startTestIdp } from '../../../test/setup.ts';

it('tells an app of a logout while the mail server and another app hang', async () => {
  const calls = [];
  const receiver = createServer((request, response) => {
    calls.push(request.url);
    if (request.url === '/alive') response.end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const smtp = await strictSmtp();
  smtp.rules.recipient = () => new Promise(() => {});
  const idp = await startTestIdp({ SMTP_URL: smtp.url });
  onTestFinished(async () => {
    receiver.close().closeAllConnections();
    await smtp.stop();
    await idp.stop();
  });
  const origin = `http://127.0.0.1:${receiver.address().port}`;
  const alive = await idp.addApp({ backchannelLogoutUri: `${origin}/alive` });
  const dead = await idp.addApp({ backchannelLogoutUri: `${origin}/dead` });
  const person = await idp.addPerson();
  const browser = await idp.signIn(person);
  await tokensFor(browser, alive);

  const { db, outbox, sendMail, clock } = idp.core;
  await sendMail(db, Array(100).fill({ to: person.email, subject: 'Hello', paragraphs: [] }));
  const job = { clientId: dead.clientId, personId: person.id, endedAt: +clock.now() };
  const rows = Array.from({ length: 100 }, () => outbox.toRow('back-channel-logout', job));
  await db.prisma.outboxJob.createMany({
    data: rows.map((row) => ({ ...row, dueAt: clock.now() })),
  });
  await eventually(() => expect(calls).toHaveLength(8));

  await browser.post('/api/v1/auth/logout');
  await eventually(() => expect(calls).toContain('/alive'));
  expect(calls).toHaveLength(9);
});
