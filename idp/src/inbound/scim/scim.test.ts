import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { connectScim, refusalOf } from '../../../test/scim.ts';
import { startTestIdp } from '../../../test/setup.ts';
import { findPerson } from '../../directory/person.ts';
import { ENTERPRISE, MUSTER } from './schema.ts';

let idp, admin, boss, scim, create, patch, query;
beforeAll(async () => {
  idp = await startTestIdp();
  boss = await idp.addPerson({ roles: ['admin'] });
  admin = await idp.signIn(boss, 'otp');
  ({ scim, create, patch, query } = await connectScim(idp, admin));
});
afterAll(() => idp.stop());

const found = async (...given) => (await query(...given)).body.Resources.map(({ id }) => id);
const account = (id) => findPerson(idp.core.db, id);

describe('a token', () => {
  it('is shown once, stored as a hash, and dead once revoked', async () => {
    const { tokenId: id, token, scim: client } = await connectScim(idp, admin);
    expect((await client.get('Users?count=1')).status).toBe(200);
    const listed = await admin.get('/api/v1/scim-tokens');
    expect(listed.body.data.find((each) => each.id === id).attributes.lastUsedAt).not.toBeNull();
    const stored = JSON.stringify(await idp.core.db.prisma.scimToken.findMany());
    expect(listed.text + stored + idp.logLines).not.toContain(token);
    expect((await idp.browser().get('/api/v1/scim-tokens', { token })).status).toBe(401);

    expect((await admin.delete(`/api/v1/scim-tokens/${id}`)).status).toBe(204);
    for (const http of [client, admin]) {
      const { body, headers } = await http.get('/scim/v2/Users');
      expect(body).toMatchObject({ schemas: [expect.stringMatching(/:Error$/)], status: '401' });
      expect(headers.get('content-type')).toMatch(/^application\/scim\+json/);
    }
  });
});

it('invites new people only under a token that says so', async () => {
  const quiet = await create();
  const { scim: client } = await connectScim(idp, admin, true);
  const { body } = await client.post('Users', { json: { userName: 'invited@example.com' } });
  expect((await idp.mailbox.next('invited@example.com')).text).toContain(idp.url);
  const links = await idp.core.db.prisma.link.findMany({
    where: { personId: { in: [quiet.id, body.id] } },
  });
  expect(links).toMatchObject([{ personId: body.id }]);
});

it("shows a person all that the directory sent, in their data's download", async () => {
  const person = await idp.addPerson();
  await patch(`Users/${person.id}`, { op: 'add', path: 'title', value: 'Baker' });
  const { body } = await (await idp.signIn(person)).get('/api/v1/users/me/data');
  expect(body.fromDirectory).toMatchObject({ title: 'Baker' });
});

it('describes itself', async () => {
  expect((await scim.get('ServiceProviderConfig')).body.patch).toEqual({ supported: true });
  const { Resources: types } = (await scim.get('ResourceTypes')).body;
  expect(types.map(({ endpoint }) => endpoint)).toEqual(['/Users', '/Groups']);
  expect((await scim.get('Schemas')).body.totalResults).toBe(4);
  expect((await scim.get(`Schemas/${ENTERPRISE}`)).body.attributes[0].name).toBe('employeeNumber');
  const statuses = [await scim.get('Users/x'), await scim.post('Schemas'), await scim.get('Me')];
  expect(statuses.map(({ status }) => status)).toEqual([404, 405, 501]);
});

describe('what Entra ID sends', () => {
  it('creates, finds, updates and deletes a user, and gets its own spelling back', async () => {
    const manager = await create();
    const sent = {
      externalId: 'Entra-1',
      userName: 'Sample_User_1',
      active: true,
      emails: [{ primary: true, type: 'work', value: 'Sample_1@example.com' }],
      name: { formatted: 'Ada Sample', familyName: 'Sample', givenName: 'Ada' },
    };
    const made = await scim.post('Users?aadOptscim062020', {
      json: { ...sent, roles: [{ value: 'admin' }] },
    });
    const { id, meta } = made.body;
    expect(made.body).toMatchObject(sent);
    expect([made.headers.get('location'), made.text.includes('null')]).toEqual([
      meta.location,
      false,
    ]);
    expect(refusalOf(await scim.post('Users', { json: sent }))).toEqual([409, 'uniqueness']);
    for (const filter of [
      'userName eq "SAMPLE_user_1"',
      'externalId eq "Entra-1"',
      'emails[type eq "work"].value eq "sample_1@example.com"',
    ]) {
      expect(await found('Users', filter)).toEqual([id]);
    }

    const { body } = await patch(
      `Users/${id}`,
      { op: 'Replace', path: 'emails[type eq "work"].value', value: 'moved@example.com' },
      { op: 'Add', path: 'phoneNumbers[type eq "mobile"].value', value: '+1 202 555 0102' },
      { op: 'Add', path: `${ENTERPRISE}:manager`, value: manager.id },
      { op: 'Add', path: 'roles[primary eq "True"].value', value: 'admin' },
      {
        op: 'replace',
        value: {
          'name.familyName': 'Renamed',
          [`${ENTERPRISE}:employeeNumber`]: '007',
          [MUSTER]: { site: 'berlin' },
        },
      },
    );
    expect(body.phoneNumbers).toEqual([{ type: 'mobile', value: '+1 202 555 0102' }]);
    expect(await account(id)).toMatchObject({
      ...{ email: 'moved@example.com', name: 'Ada Renamed', phone: '+12025550102' },
      ...{ managerId: manager.id, employeeNumber: '007', site: 'berlin', roles: [] },
    });
    expect(await found('Users', `id eq "${id}" and manager eq "${manager.id}"`)).toEqual([id]);

    expect((await scim.delete(`Users/${manager.id}`)).status).toBe(204);
    expect((await scim.get(`Users/${manager.id}`)).status).toBe(404);
    expect((await account(id)).managerId).toBeNull();
  });

  it('adopts an account that is there already, by its address', async () => {
    const person = await idp.addPerson();
    expect(await found('Users', `userName eq "${person.email}"`)).toEqual([person.id]);
    const { body } = await patch(`Users/${person.id}`, {
      op: 'Replace',
      path: 'userName',
      value: person.email,
    });
    expect([body.userName, (await account(person.id)).username]).toEqual([
      person.email,
      person.username,
    ]);
    expect(await found('Users', `userName eq "${person.email}"`)).toEqual([person.id]);
  });
});

describe('what Okta sends', () => {
  it('replaces a user whole, ignores the password, and may name a manager early', async () => {
    const report = await create({
      password: 'placeholder password',
      groups: [],
      title: 'Clerk',
      [ENTERPRISE]: { department: 'Sales', manager: { value: 'M-9' } },
    });
    const json = { identifier: report.userName, password: 'placeholder password' };
    expect((await idp.browser().post('/api/v1/auth/login', { json })).status).toBe(401);
    const manager = await create({ [ENTERPRISE]: { employeeNumber: 'M-9' } });

    const { title: _, [ENTERPRISE]: __, ...rest } = report;
    const { body } = await scim.put(`Users/${report.id}`, {
      json: { ...rest, displayName: 'Bo Sample' },
    });
    expect(body.title).toBeUndefined();
    expect(await account(report.id)).toMatchObject({
      name: 'Bo Sample',
      department: 'Sales',
      managerId: manager.id,
    });
    const circle = await patch(`Users/${manager.id}`, {
      op: 'add',
      path: 'manager',
      value: [{ value: report.id }],
    });
    expect(refusalOf(circle)).toEqual([400, 'invalidValue']);
  });
});

it.each([
  { op: 'Replace', path: 'active', value: 'False' },
  { op: 'replace', value: { active: false } },
])('ends sessions at once on %j', async (operation) => {
  const person = await idp.addPerson();
  const http = await idp.signIn(person);
  expect((await patch(`Users/${person.id}`, operation)).body.active).toBe(false);
  expect((await http.get('/api/v1/users/me')).status).toBe(401);
  await patch(`Users/${person.id}`, { op: 'Replace', path: 'active', value: 'True' });
  expect((await http.get('/api/v1/users/me')).status).toBe(401);
  await idp.signIn(person);
});

it('can shut a role holder out, but opens no way in', async () => {
  const hr = await idp.addPerson({ roles: ['hr'] });
  const path = `Users/${hr.id}`;
  const set = (name, value) => ({ op: 'replace', path: name, value });
  expect((await patch(path, set('emails.value', 'thief@example.com'))).status).toBe(403);
  expect((await patch(path, set('userName', 'thief'))).status).toBe(403);
  expect((await scim.delete(path)).status).toBe(403);
  expect(
    (
      await patch(
        path,
        set('userName', 'deleted-1'),
        set('emails.value', 'thief@example.com'),
        set('active', false),
      )
    ).status,
  ).toBe(200);
  expect((await patch(path, set('active', true))).status).toBe(403);
  expect(await account(hr.id)).toMatchObject({
    email: hr.email,
    username: hr.username,
    active: false,
  });
  expect((await patch(`Users/${boss.id}`, set('active', false))).body.detail).toMatch(/last admin/);
});

it('keeps groups as either directory changes them', async () => {
  const [a, b, c] = [await create(), await create(), await create()].map(({ id }) => id);
  const json = { displayName: 'Night shift', externalId: 'G-1', members: [{ value: a }] };
  const { id } = (await scim.post('Groups', { json })).body;
  const path = `Groups/${id}`;
  const members = async () => (await scim.get(path)).body.members.map(({ value }) => value).sort();
  expect(refusalOf(await scim.post('Groups', { json: { displayName: 'night SHIFT' } }))).toEqual([
    409,
    'uniqueness',
  ]);

  expect(
    (
      await patch(path, {
        op: 'Add',
        path: 'members',
        value: [{ $ref: null, value: b }, { value: c }, { value: a }],
      })
    ).status,
  ).toBe(204);
  await patch(
    path,
    { op: 'Remove', path: 'members', value: [{ value: a }] },
    { op: 'remove', path: 'members', value: [] },
  );
  expect(await members()).toEqual([b, c].sort());
  await patch(
    path,
    { op: 'remove', path: `members[value eq "${b}"]` },
    { op: 'replace', value: { id, displayName: 'Nights' } },
  );
  expect([await members(), (await account(c)).groups]).toEqual([[c], ['Nights']]);
  const stranger = await patch(path, {
    op: 'add',
    path: 'members',
    value: [{ value: a }, { value: randomUUID() }],
  });
  expect([refusalOf(stranger), await members()]).toEqual([[400, 'invalidValue'], [c]]);

  const { body } = await query(
    'Groups',
    `displayName eq "nights" and members[value eq "${c}"]`,
    '&excludedAttributes=members',
  );
  expect(body.Resources).toMatchObject([{ id, externalId: 'G-1' }]);
  expect(body.Resources[0]).not.toHaveProperty('members');
  await scim.put(path, { json: { displayName: 'Nights', members: [{ value: a }] } });
  expect((await scim.get(`Users/${a}`)).body.groups).toMatchObject([
    { value: id, display: 'Nights' },
  ]);
  await patch(path, { op: 'replace', path: 'members', value: [{ value: b }] });
  expect(await members()).toEqual([b]);
  expect((await scim.delete(path)).status).toBe(204);
  expect([(await scim.get(path)).status, (await account(b)).groups]).toEqual([404, []]);
});

it('applies a patch whole or not at all, and names the fault', async () => {
  const { id } = await create({ title: 'Before' });
  const retitle = { op: 'replace', path: 'title', value: 'After' };
  for (const [operation, type] of [
    [{ op: 'move', path: 'title' }, 'invalidSyntax'],
    [{ op: 'remove' }, 'noTarget'],
    [{ op: 'replace', path: 'id', value: 'x' }, 'mutability'],
    [{ op: 'replace', path: 'emails[', value: 'x' }, 'invalidPath'],
    [{ op: 'replace', path: 'active', value: 'perhaps' }, 'invalidValue'],
    [{ op: 'remove', path: 'userName' }, 'invalidValue'],
  ]) {
    expect(refusalOf(await patch(`Users/${id}`, retitle, operation))).toEqual([400, type]);
  }
  expect((await scim.get(`Users/${id}`)).body.title).toBe('Before');
});
