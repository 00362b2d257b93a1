import { epochSeconds, MINUTE } from '@muster/service-kit/time';
import { eventually, testServers } from '@muster/test-kit';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startTestService } from '../../test/setup.ts';

const WAITING_PUNCH = `SELECT FROM pg_stat_activity
  WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE '%JOIN chains c%'`;

let service;
beforeAll(async () => void (service = await startTestService()));
afterAll(() => service.close());

it.skipIf(!testServers)('a proof and a scanned code do not age while a punch waits', async () => {
  const { clock, context } = service;
  await service.addSite('plant', { timeZone: 'UTC', presence: 'qr' });
  const person = await service.addPerson({ site: 'plant' });
  const hr = await service.addPerson({ roles: ['hr'] });
  const screen = await hr.post('/screens', { json: { site: 'plant', name: 'Door' } });
  const json = { code: screen.attributes.pairingCode };
  const { token } = (await service.anonymous.post('/screens/pair', { json })).attributes;
  const { attributes } = await service.anonymous.get('/screens/code', { token });
  const claims = { auth_time: epochSeconds(clock.now()) - 290 };

  const { answer } = await context.db.transaction(async (tx) => {
    await tx.execute('LOCK TABLE intervals');
    const sent = person.post('/attendances/in', { claims, json: { presence: attributes.code } });
    await eventually(async () => expect(await context.db.execute(WAITING_PUNCH)).toBe(1));
    clock.advance(MINUTE);
    return { answer: sent };
  });
  expect((await answer).attributes.in).toMatchObject({ presence: 'qr' });
  expect((await person.patch('/attendances/out', { claims })).status).toBe(401);
});
