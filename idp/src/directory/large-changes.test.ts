import { randomUUID } from 'node:crypto';
import { MINUTE } from '@muster/service-kit/time';
import { eventually, testServers } from '@muster/test-kit';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { addStaff } from '../../test/admin.ts';
import { startTestIdp } from '../../test/setup.ts';
import { FEW } from '../base/events/batches.ts';
import { lockPeople } from './person.ts';

const SYSTEM = { type: 'system' };

let idp, db, admin;
beforeAll(async () => {
  idp = await startTestIdp();
  db = idp.core.db;
  admin = await addStaff(idp, { roles: ['admin'] });
});
afterAll(() => idp.stop());

/** A group of people, each with a session and a grant for an app that admits only them. */
async function addCrowd(size = FEW + 50) {
  const name = randomUUID();
  const people = Array.from({ length: size }, (_, index) => {
    const username = `${name}-${index}`;
    return { username, email: `${username}@example.com`, name: 'One Of Many', groups: [name] };
  });
  await idp.apply({ people });
  const { clientId } = await idp.addApp({ allowedGroups: [name] });
  const { id: groupId, members } = await db.prisma.group.findUnique({
    where: { name },
    include: { members: true },
  });
  const ids = members.map(({ personId }) => personId);
  await db.execute(
    `WITH opened AS (
       INSERT INTO sessions (id, token_hash, person_id, created_at, last_seen_at, expires_at, proofs)
       SELECT gen_random_uuid(), id, id, $2, $2, $2::timestamptz + '1 hour', '[]'
       FROM unnest($1::uuid[]) id RETURNING id)
     INSERT INTO grants (session_id, client_id, scopes, proof) SELECT id, $3, '{}', '{}' FROM opened`,
    [ids, idp.clock.now(), clientId],
  );
  return { ids, groupId, clientId };
}

const liveSessions = (ids) =>
  db.prisma.session.count({ where: { personId: { in: ids }, endedAt: null } });

async function save(tx, ids, values) {
  const people = await lockPeople(tx, ids);
  const changes = people.map((before) => ({ before, after: { ...before, ...values } }));
  await idp.core.people.save(tx, SYSTEM, changes);
}

/** As when the process dies just after the commit. */
const commitOnly = (work) => db.transaction((tx) => work({ ...tx, afterCommit() {} }));

async function eventsOf(id) {
  const rows = await db.query(
    `SELECT detail->'person' AS person FROM events WHERE detail->'person'->>'id' = $1 ORDER BY position`,
    [id],
  );
  return rows.map(({ person }) => person);
}

it('has ended the sessions and filled the feed by the time it answers', async () => {
  const { ids } = await addCrowd();
  const { attributes } = await admin.post('/users/bulk', { action: 'deactivate', ids });
  expect([attributes.count, await liveSessions(ids)]).toEqual([ids.length, 0]);
  const published = { type: 'person.deactivated', position: { not: null } };
  expect(await db.prisma.event.count({ where: published })).toBe(ids.length);
  const ended = { action: 'session.ended', actorId: admin.id, targetId: { in: ids } };
  expect(await db.prisma.auditEntry.count({ where: ended })).toBe(ids.length);
});

it('ends the sessions of as many people as may be chosen', async () => {
  const { ids } = await addCrowd(1000);
  const { attributes } = await admin.post('/users/bulk', { action: 'end-sessions', ids });
  expect(attributes.count).toBe(1000);
  const { body } = await (await idp.addApp()).http.get('/api/v1/events/snapshot');
  const revoked = await db.prisma.event.count({ where: { type: 'session.revoked' } });
  expect(new Set(body.data.map(({ attributes: { sid } }) => sid)).size).toBe(revoked);
});

it("revokes every grant that a deleted group's members lose", async () => {
  const { ids, groupId, clientId } = await addCrowd(1010);
  expect((await admin.delete(`/groups/${groupId}`)).status).toBe(204);
  expect(await db.prisma.grant.count({ where: { clientId } })).toBe(0);
  expect((await eventsOf(ids.at(-1))).at(-1).groups).toEqual([]);
});

it("keeps each person's events in order, and a deleted one's name out of them", async () => {
  const { ids } = await addCrowd();
  const [edited, erased] = ids;
  await commitOnly((tx) => save(tx, ids, { department: 'First' }));
  await admin.patch(`/users/${edited}`, { department: 'Second' });
  await admin.delete(`/users/${erased}`);
  const departments = (await eventsOf(edited)).map(({ department }) => department);
  expect(departments).toEqual([null, 'First', 'Second']);
  expect((await eventsOf(erased)).map(({ name }) => name)).toEqual(Array(2).fill('Deleted person'));
});

it.skipIf(!testServers)(
  'commits without the lock that numbers events, or any on sessions',
  async () => {
    const { ids } = await addCrowd();
    await db.transaction(async (tx) => {
      await tx.execute("SELECT pg_advisory_xact_lock(hashtext('muster.events'))");
      await tx.execute('SELECT FROM sessions WHERE person_id = ANY ($1::uuid[]) FOR UPDATE', [ids]);
      await commitOnly((other) => save(other, ids, { active: false }));
    });
    await idp.addReplica();
    await eventually(async () => expect((await eventsOf(ids[0])).at(-1).active).toBe(false));
  },
);

it('is finished by a job, and a reactivation meanwhile revives no session', async () => {
  const { ids } = await addCrowd();
  const [back] = ids;
  await commitOnly((tx) => save(tx, ids, { active: false }));
  const { id } = await db.prisma.session.findFirst({ where: { personId: back } });
  expect(await idp.core.sessions.byId(db, id)).toBeUndefined();
  await admin.patch(`/users/${back}`, { active: true });
  expect(await idp.core.sessions.byId(db, id)).toBeUndefined();

  expect(await liveSessions(ids)).toBe(ids.length - 1);
  idp.clock.advance(MINUTE);
  await eventually(async () => expect(await liveSessions(ids)).toBe(0));
});
