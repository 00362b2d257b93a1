import { testServers } from '@muster/test-kit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { addStaff } from '../../test/admin.ts';
import { interrupt } from '../../test/races.ts';
import { connectScim, refusalOf } from '../../test/scim.ts';
import { startTestIdp } from '../../test/setup.ts';
import { LOCK_FOR_IMPORT } from './import-lock.ts';
import { findPerson, lockPerson } from './person.ts';

let idp, admin, scim;
beforeAll(async () => {
  idp = await startTestIdp();
  admin = await addStaff(idp, { roles: ['admin'] });
  ({ scim } = await connectScim(idp, await idp.signIn(admin, 'otp')));
});
afterAll(() => idp.stop());

const groupsLike = (name) => admin.list(`/groups?filter[search]=${name}`);

it('searches for % and _ as they are, and pages by name with each count', async () => {
  await idp.addPerson({ groups: ['Pay 5%', 'Pay 50', 'Pay 5_'] });
  await idp.addPerson({ groups: ['Pay 50'] });
  expect(await groupsLike('5%25')).toMatchObject([{ name: 'Pay 5%', members: 1 }]);
  expect(await groupsLike('5_')).toMatchObject([{ name: 'Pay 5_' }]);
  await admin.post('/groups', { name: 'Pay 51' });
  await admin.post('/groups', { name: 'Pay 52' });
  const all = await groupsLike('pay');
  expect(all.map(({ members }) => members).sort()).toEqual([0, 0, 1, 1, 2]);
  const first = (await admin.get('/groups?filter[search]=pay&page[size]=2')).body;
  const rest = await groupsLike(`pay&page[after]=${encodeURIComponent(first.meta.nextCursor)}`);
  expect([...first.data, ...rest].map(({ id }) => id)).toEqual(all.map(({ id }) => id));
});
const groupsOf = async ({ id }) => (await admin.get(`/users/${id}`)).attributes.groups;
const allowedBy = ({ clientId }) => idp.core.apps.find(clientId).allowedGroupIds;

it('an app names its groups in any letter case', async () => {
  await idp.addPerson({ groups: ['Stores'] });
  const [{ id }] = await groupsLike('stores');
  expect(allowedBy(await idp.addApp({ allowedGroups: ['STORES', 'stores'] }))).toEqual([id]);
});

it('stored groups that differ only in case stay apart, and the exact spelling decides', async () => {
  for (const name of ['Dock', 'dock']) {
    await idp.core.db.execute('INSERT INTO groups (name) VALUES ($1)', [name]);
  }
  const twins = await groupsLike('dock');
  for (const { id, name } of twins) {
    expect(await groupsOf(await idp.addPerson({ groups: [name] }))).toEqual([name]);
    expect(allowedBy(await idp.addApp({ allowedGroups: [name] }))).toEqual([id]);
  }
  expect(await groupsOf(await idp.addPerson({ groups: ['Dock', 'dock'] }))).toHaveLength(2);
  expect(await groupsOf(await idp.addPerson({ groups: ['DOCK'] }))).toHaveLength(1);
  expect(await groupsLike('dock')).toHaveLength(2);
});

it('a group that its first member brings about is audited once', async () => {
  await idp.addPerson({ groups: ['Canteen'] });
  await idp.addPerson({ groups: ['canteen'] });
  const [{ id }] = await groupsLike('canteen');
  const rows = 'SELECT action, detail FROM audit_log WHERE target_id = $1';
  expect(await idp.core.db.query(rows, [id])).toEqual([
    { action: 'group.created', detail: { name: 'Canteen' } },
  ]);
});

it.skipIf(!testServers).each([
  ['Admins', async (name) => (await admin.post('/groups', { name })).code, 'already_taken'],
  [
    'Directories',
    async (displayName) => refusalOf(await scim.post('Groups', { json: { displayName } })),
    [409, 'uniqueness'],
  ],
  ['Files', async (name) => groupsOf(await idp.addPerson({ groups: [name] })), ['Files']],
])('%s make no twin of a group that is being created', async (name, send, expected) => {
  const answer = await interrupt(idp, {
    hold: (tx) => idp.core.groups.create(tx, { type: 'person', id: admin.id }, name),
    send: () => send(name.toUpperCase()),
  });
  expect(answer).toEqual(expected);
  expect(await groupsLike(name)).toHaveLength(1);
});

const JOINS = {
  'an admin': ({ id }, name) => admin.patch(`/users/${id}`, { groups: [name] }),
  'an apply file': ({ username, email, name }, group) =>
    idp.apply({ people: [{ username, email, name, groups: [group] }] }),
  'an import': ({ email, name }, group) =>
    idp.browser().post('/api/v1/operator/imports/people', {
      body: `email,name,groups\n${email},${name},${group}`,
      token: idp.settings.operatorToken,
    }),
};

describe.skipIf(!testServers).each(Object.keys(JOINS))('joining by %s', (way) => {
  async function joinDuring(name, change) {
    const person = await idp.addPerson();
    const { id } = (await admin.post('/groups', { name })).body.data;
    const { status } = await interrupt(idp, {
      hold: (tx) => change(tx, { type: 'person', id: admin.id }, id),
      send: () => JOINS[way](person, name),
    });
    expect(status).toBe(200);
    expect(await groupsLike(name)).toEqual([]);
    return groupsOf(person);
  }

  it('follows a group that is being renamed', async () => {
    const rename = (...given) => idp.core.groups.rename(...given, `New ${way}`);
    expect(await joinDuring(`Old ${way}`, rename)).toEqual([`New ${way}`]);
  });

  it('does not bring back a group that is being deleted', async () => {
    expect(await joinDuring(`Gone ${way}`, idp.core.groups.delete)).toEqual([]);
  });
});

it.skipIf(!testServers)('a renaming tells the feed of someone who joins meanwhile', async () => {
  const person = await idp.addPerson();
  const { id } = (await admin.post('/groups', { name: 'Early' })).body.data;
  await interrupt(idp, {
    async hold(tx) {
      const before = await lockPerson(tx, person.id);
      const after = { ...before, groups: ['Early'] };
      await idp.core.people.save(tx, { type: 'system' }, [{ before, after }]);
    },
    send: () => admin.patch(`/groups/${id}`, { name: 'Late' }),
  });
  const [{ detail }] = await idp.core.db.query(
    "SELECT detail FROM events WHERE detail->'person'->>'id' = $1 ORDER BY position DESC",
    [person.id],
  );
  expect(detail.person.groups).toEqual(['Late']);
});

it('someone who was read before a renaming is saved under the new name', async () => {
  const person = await idp.addPerson({ groups: ['Mill'] });
  const { db, people } = idp.core;
  const before = await findPerson(db, person.id);
  await admin.patch(`/groups/${before.groupIds[0]}`, { name: 'Forge' });
  const after = { ...before, department: 'Works' };
  await db.transaction((tx) => people.save(tx, { type: 'system' }, [{ before, after }]));
  expect([await groupsOf(person), await groupsLike('mill')]).toEqual([['Forge'], []]);
});

it.skipIf(!testServers)('a directory adds a member to a group that is being renamed', async () => {
  const person = await idp.addPerson();
  const { id } = (await admin.post('/groups', { name: 'Yard' })).body.data;
  const Operations = [{ op: 'add', path: 'members', value: [{ value: person.id }] }];
  await interrupt(idp, {
    hold: (tx) => idp.core.groups.rename(tx, { type: 'system' }, id, 'Quay'),
    send: () => scim.patch(`Groups/${id}`, { json: { Operations } }),
  });
  expect([await groupsOf(person), await groupsLike('yard')]).toEqual([['Quay'], []]);
});

it.skipIf(!testServers)('a renaming waits for an import, which has read the old name', async () => {
  const { id } = (await admin.post('/groups', { name: 'Kiln' })).body.data;
  const { attributes } = await interrupt(idp, {
    hold: (tx) => tx.execute(LOCK_FOR_IMPORT),
    send: () => admin.patch(`/groups/${id}`, { name: 'Oven' }),
  });
  expect(attributes.name).toBe('Oven');
});
