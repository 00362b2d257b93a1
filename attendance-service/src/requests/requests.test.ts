import { ACR } from '@muster/token-guard';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startTestService } from '../../test/setup.ts';
import { sweepOpenIntervals } from '../punches/remind.ts';

const APRIL = '2026-04-15T10:00:00Z';
let service, manager, hr;
beforeAll(async () => {
  service = await startTestService();
  await service.addSite('berlin', { timeZone: 'Europe/Berlin' });
  await service.addSite('helsinki', { timeZone: 'Europe/Helsinki' });
  hr = await service.addPerson({ roles: ['hr', 'admin'] });
  manager = await service.addPerson({ site: 'berlin' });
});
afterAll(async () => {
  const findings = await service.verify();
  await service.close();
  expect(findings).toEqual([]);
});

const staff = (site = 'berlin') => service.addPerson({ site, managerId: manager.id });
const idOf = (answer) => answer.body.data.id;
const decide = (person, verb, request, json) =>
  person.post(`/requests/${idOf(request)}/${verb}`, { json });
const history = async (person) =>
  (await person.get('/attendances/me')).body.data.map(({ attributes }) => attributes);
const askLeave = (person, from, to, more) =>
  person.post('/requests/leave', { json: { type: 'sick', from, to, ...more } });

function ask(person, json) {
  service.clock.set(APRIL);
  return person.post('/requests/corrections', { json: { reason: 'Forgot', ...json } });
}

async function correct(person, json) {
  const request = await ask(person, json);
  expect(request.status, request.text).toBe(201);
  expect((await decide(manager, 'approve', request)).status).toBe(200);
  return (await person.get(`/attendances/${request.attributes.intervalId}`)).attributes;
}

describe('corrections', () => {
  it("reads a time by the site's offset on that date, and keeps the original visible", async () => {
    const person = await staff();
    const intervalId = await person.work('2026-03-01T09:00:00Z', '2026-03-01T10:00:00Z');
    const times = { inAt: '2026-03-01T15:00', outAt: '2026-03-01T17:00' };
    const request = await ask(person, { intervalId, ...times });
    expect(await history(person)).toMatchObject([{ minutes: 60, corrected: false }]);
    const toManager = await service.mailbox.next(manager.email, /needs your decision/);
    expect(toManager.text).toContain('Asked for: 1 Mar 2026, 15:00 to 17:00 (Europe/Berlin)');
    await service.mailbox.next(person.email, /Your correction request was sent/);

    await decide(manager, 'approve', request, { note: 'Fine' });
    expect(await history(person)).toMatchObject([
      { inAt: '2026-03-01T14:00:00.000Z', outAt: '2026-03-01T16:00:00.000Z', corrected: true },
    ]);
    const facts = (await person.get(`/attendances/${intervalId}/facts`)).body.data;
    expect(facts.map(({ attributes }) => attributes)).toMatchObject([
      { kind: 'in', at: '2026-03-01T09:00:00.000Z', source: 'self', genuine: true },
      { kind: 'out', at: '2026-03-01T10:00:00.000Z' },
      { kind: 'correction', source: 'approval', actorName: manager.name, remarks: 'Forgot' },
    ]);
    expect((await service.mailbox.next(person.email, /was approved/)).text).toContain('Note: Fine');
    await service.mailbox.next(manager.email, /was approved/);
    const audited = await service.context.db.prisma.auditEntry.findMany({
      where: { targetId: person.id },
      orderBy: { position: 'asc' },
    });
    expect(audited).toMatchObject([
      { action: 'correction.requested', actorId: person.id },
      { action: 'correction.approved', actorId: manager.id },
    ]);
  });

  it('does not move a start in the repeated hour when the end is edited', async () => {
    const person = await staff('helsinki');
    const intervalId = await person.work('2022-10-30T03:05:20+03:00', '2022-10-30T06:00:00+02:00');
    expect((await history(person))[0].minutes).toBe(235);
    const times = { inAt: '2022-10-30T03:05', outAt: '2022-10-30T07:00' };
    expect(await correct(person, { intervalId, ...times })).toMatchObject({
      inAt: '2022-10-30T00:05:20.000Z',
      minutes: 295,
      in: { source: 'self' },
      out: { source: 'approval' },
    });
    const twice = await ask(person, { intervalId, inAt: '2022-10-30T03:30' });
    expect(twice.body.errors).toMatchObject([
      { code: 'ambiguous_time', meta: { offsets: ['+03:00', '+02:00'] } },
    ]);
    const second = await correct(person, { intervalId, inAt: '2022-10-30T03:30+02:00' });
    expect(second.minutes).toBe(210);
  });

  it('refuses an overlap, also one that arises while it waits, and takes a touching one', async () => {
    const person = await staff();
    await person.work('2026-03-02T08:00:00+01:00', '2026-03-02T12:00:00+01:00');
    const until14 = (start) =>
      ask(person, { inAt: `2026-03-02T${start}`, outAt: '2026-03-02T14:00' });
    expect((await until14('11:00')).code).toBe('overlap');
    const [first, second] = [await until14('12:00'), await until14('13:00')];
    expect((await decide(manager, 'approve', first)).status).toBe(200);
    expect((await decide(manager, 'approve', second)).code).toBe('overlap');
    expect((await person.get(`/requests/${idOf(second)}`)).attributes.status).toBe('pending');
    expect((await history(person)).map(({ minutes }) => minutes)).toEqual([120, 240]);
  });

  it('supplies a forgotten check-out, and replaces or trims breaks', async () => {
    const person = await staff();
    const intervalId = await person.work('2026-03-03T09:00:00+01:00');
    service.clock.set('2026-03-03T16:30:00+01:00');
    await person.post('/attendances/break');
    expect((await ask(person, { intervalId, inAt: '2026-03-03T08:00' })).code).toBe('end_required');
    expect(await correct(person, { intervalId, outAt: '2026-03-03T17:00' })).toMatchObject({
      state: 'closed',
      minutes: 450,
    });
    const shorter = await correct(person, { intervalId, outAt: '2026-03-03T16:00' });
    expect(shorter).toMatchObject({ minutes: 420, breaks: [] });
    const breaks = [{ start: '2026-03-03T12:00', end: '2026-03-03T12:45' }];
    expect((await correct(person, { intervalId, breaks })).minutes).toBe(375);
  });

  it('shows whoever decides a check-out that came after the request', async () => {
    const person = await staff();
    const intervalId = await person.work('2026-04-15T09:00:00Z');
    const request = await ask(person, { intervalId, inAt: '2026-04-15T08:00:00Z' });
    expect((await ask(person, { intervalId, remove: true })).code).toBe('already_requested');
    await person.patch('/attendances/out');
    const { correction } = (await manager.get(`/requests/${idOf(request)}`)).attributes;
    expect(correction.after.outAt).toBe('2026-04-15T10:00:00.000Z');
    await decide(manager, 'approve', request);
    expect(await history(person)).toMatchObject([{ minutes: 120, state: 'closed' }]);
  });

  it('removes an interval from the hours but not from the record', async () => {
    const person = await staff();
    const intervalId = await person.work('2026-04-15T09:00:00Z');
    expect((await correct(person, { intervalId, remove: true })).state).toBe('removed');
    expect(await history(person)).toEqual([]);
    expect((await person.get(`/attendances/${intervalId}/facts`)).body.data).toHaveLength(2);
    expect((await person.post('/attendances/in')).status).toBe(201);
  });

  it.each([
    ['ends_before_start', { outAt: '2026-03-04T07:00' }],
    ['in_the_future', { inAt: '2026-04-15T08:00', outAt: '2026-04-15T18:00' }],
    ['too_long', { outAt: '2026-03-07T08:00' }],
    ['skipped_time', { inAt: '2026-03-29T02:30' }],
    ['break_outside', { breaks: [{ start: '2026-03-04T15:00', end: '2026-03-04T17:00' }] }],
    ['invalid_request', { inAt: '2026-02-30T08:00' }],
    ['invalid_request', { inAt: '2026-03-04T08:00+99:00' }],
    ['invalid_request', { reason: ' ' }],
  ])('says %s to %j', async (code, json) => {
    const times = { inAt: '2026-03-04T08:00', outAt: '2026-03-04T16:00' };
    const { status, body } = await ask(manager, { ...times, ...json });
    expect([status, body.errors[0].code]).toEqual([400, code]);
  });
});

it('counts no minute twice, whatever mix of punches, attestations and corrections', async () => {
  const person = await service.addPerson({ site: 'berlin', managerId: manager.id });
  const ago = (minutes) => new Date(service.clock.now() - minutes * 60_000).toISOString();
  async function amend(json) {
    const request = await person.post('/requests/corrections', {
      json: { ...json, reason: 'Mix' },
    });
    return request.status === 201 ? decide(manager, 'approve', request) : request;
  }
  const recent = async (n) =>
    (await person.get('/attendances/me?page[size]=3')).body.data[n % 3]?.id;
  const attest = (kind) => (a) =>
    manager.post('/attendances/attest', {
      json: { personId: person.id, kind, at: ago(a), reason: 'Mix' },
    });
  const moves = [
    () => person.post('/attendances/in'),
    () => person.patch('/attendances/out'),
    (a) => (a % 2 ? person.post : person.patch)('/attendances/break'),
    ...['in', 'out', 'break_start'].map(attest),
    (a, b) => amend({ inAt: ago(a + b), outAt: ago(a) }),
    async (a, b) => amend({ intervalId: await recent(b), [b % 2 ? 'inAt' : 'outAt']: ago(a) }),
  ];
  const minutes = fc.integer({ min: 0, max: 900 });
  const steps = fc.tuple(fc.constantFrom(...moves), minutes, minutes, minutes);
  service.clock.set('2026-01-05');
  for (const [move, a, b, wait] of fc.sample(steps, { seed: 7, numRuns: 120, unbiased: true })) {
    service.clock.advance(wait * 60_000);
    if (wait % 4 === 0) await sweepOpenIntervals(service.context);
    expect([200, 201, 400, 409]).toContain((await move(a, b)).status);
  }
  const closed = (await history(person)).filter(({ outAt }) => outAt).reverse();
  expect(closed.length).toBeGreaterThan(10);
  const instants = closed.flatMap(({ inAt, breaks, outAt }) => [
    inAt,
    ...breaks.flatMap(Object.values),
    outAt,
  ]);
  expect(instants).toEqual(instants.toSorted());
  expect(await service.verify()).toEqual([]);
});

describe('deciding', () => {
  it("lets nobody decide their own, not even an admin in HR, nor a stranger's", async () => {
    const own = await askLeave(hr, '2026-06-01', '2026-06-01');
    expect((await decide(hr, 'approve', own)).code).toBe('own_record');
    expect((await decide(manager, 'approve', own)).code).toBe('insufficient_role');

    const person = await staff();
    const onBehalf = await askLeave(manager, '2026-06-01', '2026-06-01', { personId: person.id });
    await service.mailbox.next(hr.email, new RegExp(`${person.name}'s leave request needs`));
    expect((await decide(manager, 'approve', onBehalf)).code).toBe('own_record');
    const auditor = await service.addPerson({ roles: ['auditor'] });
    for (const other of [person, auditor]) {
      expect((await decide(other, 'approve', onBehalf)).status).toBe(403);
    }
    const weak = await hr.post(`/requests/${idOf(onBehalf)}/approve`, {
      claims: { acr: ACR.email },
    });
    expect(weak.code).toBe('insufficient_user_authentication');
    expect((await decide(hr, 'approve', onBehalf)).attributes.decidedByName).toBe(hr.name);
  });

  it("refuses a request about someone else's interval", async () => {
    const [person, other] = [await staff(), await staff()];
    const intervalId = await person.work('2026-03-05T08:00:00Z');
    expect((await ask(other, { intervalId, remove: true })).status).toBe(404);
    expect((await ask(other, { intervalId, remove: true, personId: person.id })).status).toBe(403);
  });

  it('takes one of many decisions at once', async () => {
    const person = await staff();
    const request = await ask(person, { inAt: '2026-03-06T08:00', outAt: '2026-03-06T09:00' });
    const answers = await Promise.all(
      [hr, manager, hr, manager].map((p) => decide(p, 'approve', request)),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
    expect((await decide(person, 'withdraw', request)).code).toBe('not_pending');
  });

  it('wants a note with a refusal, and changes nothing', async () => {
    const person = await staff();
    const request = await ask(person, { inAt: '2026-03-06T08:00', outAt: '2026-03-06T09:00' });
    expect((await decide(manager, 'refuse', request)).status).toBe(400);
    await decide(manager, 'refuse', request, { note: '<i>No</i>' });
    expect((await service.mailbox.next(person.email, /refused/)).html).not.toContain('<i>');
    expect(await history(person)).toEqual([]);
  });
});

describe('leave', () => {
  const leavesOf = ({ id }) =>
    service.context.db.prisma.leave.findMany({ where: { personId: id } });

  it('takes two halves of a day, and no half twice', async () => {
    const person = await staff();
    const morning = await askLeave(person, '2026-06-01', '2026-06-03', { endsAtNoon: true });
    expect((await askLeave(person, '2026-06-03', '2026-06-03')).code).toBe('overlap');
    const afternoon = await askLeave(person, '2026-06-03', '2026-06-03', { startsAtNoon: true });
    expect(afternoon.status).toBe(201);
    const both = { startsAtNoon: true, endsAtNoon: true };
    expect((await askLeave(person, '2026-07-01', '2026-07-01', both)).status).toBe(400);
    expect((await askLeave(person, '2026-07-02', '2026-07-01')).status).toBe(400);
    await decide(manager, 'approve', morning);
    expect(await leavesOf(person)).toMatchObject([{ type: 'sick', endsAtNoon: true }]);
    expect((await decide(person, 'withdraw', afternoon)).attributes.status).toBe('withdrawn');
    const pending = await manager.get(
      `/requests?filter[person]=${person.id}&filter[status]=pending`,
    );
    expect(pending.body.data).toEqual([]);
  });

  it('keeps the type from colleagues and out of mail', async () => {
    const [person, colleague] = [await staff(), await staff()];
    const request = await askLeave(person, '2026-06-01', '2026-06-02', { reason: 'Private' });
    for (const path of ['/requests', `/requests/${idOf(request)}`]) {
      expect((await colleague.get(path)).status).toBe(403);
    }
    expect((await colleague.get(`/requests/me?filter[person]=${person.id}`)).body.data).toEqual([]);
    const mail = await service.mailbox.next(manager.email, new RegExp(`${person.name}'s leave`));
    expect(mail.subject + mail.text).not.toMatch(/sick|Private/i);
  });

  it('is cancelled by its owner until it begins, and by the manager after that', async () => {
    const person = await staff();
    service.clock.set(APRIL);
    const begun = await askLeave(person, '2026-04-15', '2026-04-15');
    const ahead = await askLeave(person, '2026-04-16', '2026-04-17');
    for (const request of [begun, ahead]) await decide(manager, 'approve', request);
    expect((await decide(person, 'cancel', begun)).status).toBe(403);
    expect((await decide(person, 'cancel', ahead)).attributes).toMatchObject({
      decidedBy: person.id,
      approval: { by: manager.id, byName: manager.name },
    });
    expect(await leavesOf(person)).toHaveLength(1);
    expect((await decide(manager, 'cancel', begun)).status).toBe(200);
    expect(await leavesOf(person)).toEqual([]);
  });
});

describe('the list of requests', () => {
  it('pages through requests of one instant, and searches for the text as typed', async () => {
    const boss = await service.addPerson();
    const person = await service.addPerson({ managerId: boss.id, name: 'Paged Sample' });
    const ask = async (day, reason) =>
      idOf(await askLeave(person, `2026-09-0${day}`, `2026-09-0${day}`, { reason }));
    service.clock.set(APRIL);
    const older = await ask(1, '50% of a day');
    service.clock.advance(1);
    const tied = [await ask(2, '500 miles'), await ask(3), await ask(4)];
    const listed = async (path) => {
      const { data, links } = (await boss.get(path)).body;
      return [...data.map(({ id }) => id), ...(links.next ? await listed(links.next) : [])];
    };

    const newestFirst = [...tied.sort().reverse(), older];
    expect(await listed('/requests?page[size]=1')).toEqual(newestFirst);
    expect(await listed('/requests?filter[search]=PAGED&page[size]=2')).toEqual(newestFirst);
    expect(await listed(`/requests?filter[search]=${person.employeeNumber}`)).toEqual(newestFirst);
    expect(await listed('/requests?filter[search]=50%25')).toEqual([older]);
    expect(await listed('/requests?filter[search]=_')).toEqual([]);
  });
});
