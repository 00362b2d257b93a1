import { randomUUID } from 'node:crypto';
import { DAY, SECOND } from '@muster/service-kit/time';
import { countUnfinished, eventually, testServers } from '@muster/test-kit';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { startTestService } from '../test/setup.ts';
import { purgeEvents } from './events.ts';

let service, hr;
const consumed = [];
beforeAll(async () => {
  service = await startTestService();
  await service.addSite('plant', { timeZone: 'UTC' });
  hr = await service.addPerson({ roles: ['hr'] });
  service.context.events.subscribe('punch.recorded', 'test', async (e) => void consumed.push(e));
});
afterAll(() => service.close());

const staff = () => service.addPerson({ site: 'plant' });
const stored = (type, where) =>
  service.context.db.prisma.event.findMany({ where: { type, ...where } });
const about = ({ id }) => ({ detail: { path: ['personId'], equals: id } });
const drained = () =>
  eventually(async () => expect(await countUnfinished(service.context.db)).toBe(0));
const askLeave = async (person) => {
  const json = { type: 'sick', from: '2026-06-01', to: '2026-06-01', reason: 'Private' };
  return (await person.post('/requests/leave', { json })).body.data.id;
};

it('publishes one event for each punch of a batch, and none for a punch that lost a race', async () => {
  const people = await Promise.all(Array.from({ length: 8 }, staff));
  // A first punch starts its chain alone; later ones share a statement.
  for (const send of [(p) => p.post('/attendances/in'), (p) => p.patch('/attendances/out')]) {
    const answers = await Promise.all([...people, ...people, ...people].map(send));
    expect(answers.filter(({ status }) => status < 300)).toHaveLength(people.length);
  }
  await drained();

  for (const person of people) {
    const events = await stored('punch.recorded', about(person));
    const facts = await service.context.db.prisma.fact.findMany({
      where: { personId: person.id },
      orderBy: { seq: 'asc' },
    });
    expect(facts.map(({ kind }) => kind)).toEqual(['in', 'out']);
    expect(events.map(({ detail }) => detail).sort((a, b) => a.seq - b.seq)).toEqual(
      facts.map(({ personId, seq, kind, at, subjectId: intervalId }) => {
        const origin = { site: 'plant', source: 'self' };
        return { personId, seq, kind, at: at.toISOString(), intervalId, ...origin };
      }),
    );
    const delivered = consumed.filter(({ data }) => data.personId === person.id);
    expect(delivered.map(({ id }) => id).sort()).toEqual(events.map(({ id }) => id).sort());
  }
});

it('stores no event with a punch that is rolled back, or whose chain has moved on', async () => {
  const { db, ledger, clock } = service.context;
  const person = await staff();
  const subjectId = await person.work('2026-03-02T09:00:00Z');
  const head = await db.prisma.chain.findUnique({ where: { personId: person.id } });
  const draft = { kind: 'out', subjectId, at: clock.now(), recordedAt: clock.now() };
  const fact = ledger.link(head, { ...draft, site: 'plant', source: 'self' });

  const undone = db.transaction(async (tx) => {
    expect(await ledger.append(tx, fact, [])).toBe(true);
    throw new Error('undone');
  });
  await expect(undone).rejects.toThrow('undone');
  expect(await stored('punch.recorded', about(person))).toHaveLength(1);

  await person.patch('/attendances/out');
  expect(await ledger.commit(fact, [])).toBe(false);
  await drained();
  expect(await stored('punch.recorded', about(person))).toHaveLength(2);
  expect(consumed.filter(({ data }) => data.personId === person.id)).toHaveLength(2);
});

it('publishes an attested punch like any other, and an import as one event', async () => {
  const [attested, imported] = [await staff(), await staff()];
  const json = { personId: attested.id, kind: 'in', reason: 'No phone' };
  await hr.post('/attendances/attest', { json });
  expect(await stored('punch.recorded', about(attested))).toMatchObject([
    { detail: { kind: 'in', source: 'attested' } },
  ]);

  const rows = ['08:00,in', '16:00,out'].map(
    (row) => `${imported.employeeNumber},2026-02-02 ${row}`,
  );
  const body = ['employeeNumber,time,direction', ...rows].join('\n');
  await hr.post('/imports/punches?site=plant', { body, headers: { 'content-type': 'text/csv' } });
  expect(await stored('punches.imported')).toMatchObject([
    { detail: { site: 'plant', punches: 2 } },
  ]);
  expect(await stored('punch.recorded', about(imported))).toEqual([]);
});

it('publishes the one decision that won, without its note, reason or kind of leave', async () => {
  const person = await staff();
  const requestId = await askLeave(person);
  const json = { note: 'Get well' };
  const answers = await Promise.all(
    ['approve', 'refuse'].map((verb) => hr.post(`/requests/${requestId}/${verb}`, { json })),
  );
  const { status } = answers.find((answer) => answer.status === 200).attributes;
  expect((await stored('request.decided', about(person))).map(({ detail }) => detail)).toEqual([
    { requestId, personId: person.id, kind: 'leave', status, decidedBy: hr.id },
  ]);
});

it('retries a consumer that fails, and only that one, even after the event is purged', async () => {
  const { db, events } = service.context;
  const tries = [];
  events.subscribe('request.submitted', 'flaky', async (event) => {
    if (tries.push(event) === 1) throw new Error('not yet');
  });
  const person = await staff();
  const requestId = await askLeave(person);
  await service.mailbox.next(person.email, /was sent/);
  await eventually(async () => {
    const jobs = await db.prisma.outboxJob.findMany();
    expect(jobs.map(({ dueAt }) => dueAt - service.clock.now())).toEqual([SECOND]);
  });

  const purgeAfter = (ms) =>
    purgeEvents({ db, clock: { now: () => new Date(+service.clock.now() + ms) } });
  await purgeAfter(7 * DAY);
  expect(await stored('request.submitted', about(person))).toHaveLength(1);
  await purgeAfter(7 * DAY + 1);
  expect(await db.prisma.event.count()).toBe(0);

  service.clock.advance(SECOND);
  await drained();
  expect(tries).toEqual([tries[0], tries[0]]);
  expect(tries[0].data.requestId).toBe(requestId);
  expect(await service.mailbox.all(person.email)).toHaveLength(1);
});

it.runIf(testServers)('leaves the purge of old events to replicas that run jobs', async () => {
  const web = await startTestService(undefined, { MUSTER_ROLE: 'web' });
  onTestFinished(() => web.close());
  const { event } = web.context.db.prisma;
  const at = new Date(web.clock.now() - 8 * DAY);
  await event.create({ data: { id: randomUUID(), at, type: 'period.locked', detail: {} } });
  const where = { at };

  await web.addReplica();
  expect(await event.count({ where })).toBe(1);
  await web.addReplica({ MUSTER_ROLE: 'worker' });
  await eventually(async () => expect(await event.count({ where })).toBe(0));
});
