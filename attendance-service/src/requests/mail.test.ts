import { eventually, strictSmtp } from '@muster/test-kit';
import { expect, it, onTestFinished } from 'vitest';
import { itemsOf } from '../../test/payroll.ts';
import { startTestService } from '../../test/setup.ts';

it("shows admins a request's dropped mails, until its person is erased", async () => {
  const smtp = await strictSmtp();
  smtp.rules.recipient = () => '550 5.1.1 User unknown';
  const service = await startTestService('2026-05-04T08:00:00Z', { SMTP_URL: smtp.url });
  onTestFinished(() => service.close().finally(smtp.stop));
  await service.addSite('works', { timeZone: 'UTC' });
  const admin = await service.addPerson({ roles: ['admin'] });
  const manager = await service.addPerson();
  const person = await service.addPerson({ site: 'works', managerId: manager.id });
  const dropped = async () =>
    itemsOf(await admin.get('/mail/messages?filter[state]=dropped')).map((mail) => mail.recipient);

  const json = { type: 'sick', from: '2026-06-01', to: '2026-06-02' };
  expect((await person.post('/requests/leave', { json })).status).toBe(201);
  await eventually(async () =>
    expect(new Set(await dropped())).toEqual(new Set([person.email, manager.email])),
  );
  service.issuer.publish({ type: 'person.deleted', sub: person.id });
  await service.context.directory.sync();
  expect(await dropped()).toEqual([]);
});
