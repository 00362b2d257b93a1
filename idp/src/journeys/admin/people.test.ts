import { randomUUID } from 'node:crypto';
import { basic, testServers } from '@muster/test-kit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { addStaff } from '../../../test/admin.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

let idp, admin, auditor;
beforeAll(async () => {
  idp = await startTestIdp();
  admin = await addStaff(idp, { roles: ['admin'], name: 'Ada Admin' });
  auditor = await addStaff(idp, { roles: ['auditor'] });
});
afterAll(() => idp.stop());

async function create(fields = {}) {
  const email = `${randomUUID().slice(0, 8)}@example.com`;
  const answer = await admin.post('/users', {
    name: 'Sam Sample',
    email,
    invite: false,
    ...fields,
  });
  expect(answer.status, answer.text).toBe(201);
  return { id: answer.body.data.id, ...answer.attributes };
}
const names = async (query, who = admin) => (await who.list(`/users?${query}`)).map((p) => p.name);
const read = async ({ id }) => (await admin.get(`/users/${id}`)).attributes;
const statusOf = async (browser) => (await browser.get('/api/v1/auth/status')).status;
const login = (identifier, password = PASSWORD) =>
  idp.browser().post('/api/v1/auth/login', { json: { identifier, password } });
const lastAnnounced = async ({ id }) =>
  (
    await idp.core.db.query(
      "SELECT detail FROM events WHERE detail->'person'->>'id' = $1 ORDER BY position DESC",
      [id],
    )
  )[0].detail.person;

describe('creating and editing', () => {
  it('invites a new person, who signs in by their email unless given a username', async () => {
    const person = await create({ email: ' Ida@Example.com ', invite: undefined });
    expect(person).toMatchObject({
      username: 'ida@example.com',
      hasPassword: false,
      claimed: false,
    });
    await idp.mailbox.next('ida@example.com', /invitation/);
    expect((await admin.post(`/users/${person.id}/invitation`)).status).toBe(202);
    await idp.mailbox.next('ida@example.com', /invitation/);
    const again = await admin.post('/users', { name: 'Ida', email: 'ida@example.com' });
    expect(again.body.errors[0].source).toEqual({ pointer: '/email' });
  });

  it('sets a given password only if it meets the rules', async () => {
    const weak = await admin.post('/users', { name: 'W', email: 'w@example.com', password: 'x' });
    expect(weak.body.errors[0].source).toEqual({ pointer: '/password' });
    const person = await create({ password: PASSWORD });
    expect(person).toMatchObject({ hasPassword: true, claimed: true });
    expect((await login(person.email)).status).toBe(200);
    expect((await admin.post(`/users/${person.id}/invitation`)).code).toBe('has_password');
  });

  it('names the field whose value is taken, or whose managers would form a circle', async () => {
    const boss = await create({ employeeNumber: '00900' });
    const report = await create({ managerId: boss.id });
    for (const [field, value] of [
      ['username', report.email.toUpperCase()],
      ['managerId', report.id],
      ['managerId', randomUUID()],
    ]) {
      const { status, body } = await admin.patch(`/users/${boss.id}`, { [field]: value });
      expect([status, body.errors[0].source.pointer]).toEqual([409, `/${field}`]);
    }
    expect(report.manager.email).toBe(boss.email);
    expect(await names(`filter[manager]=${boss.id}`)).toHaveLength(1);
  });

  it('keeps what is left out, clears null, and tells the old address of a new one', async () => {
    const person = await create({ department: 'Sales', phone: '+49 30 555001', groups: ['kept'] });
    await admin.patch(`/users/${person.id}`, { phone: null, email: 'moved@example.com' });
    expect(await read(person)).toMatchObject({
      phone: null,
      department: 'Sales',
      groups: ['kept'],
    });
    expect((await idp.mailbox.next(person.email)).text).toContain('moved@example.com');
  });

  it('is no way round the password for an admin’s own email and factors', async () => {
    const own = `/users/${admin.id}`;
    expect((await admin.patch(own, { email: 'other@example.com' })).code).toBe('own_account');
    expect((await admin.delete(`${own}/factors`)).code).toBe('own_account');
    expect((await admin.post(`${own}/enrolment-link`)).code).toBe('own_account');
  });
});

describe('finding', () => {
  beforeAll(async () => {
    const fields = { department: 'Lab', employeeNumber: '00123', phone: '+49 30 555002' };
    await create({ ...fields, name: 'Zoë O’Brien-Weiß', username: 'quokka' });
    await create({ name: 'Özil Abel', department: 'Lab', active: false });
    await create({ name: 'de Vries', department: 'Lab', roles: ['hr'], site: 'Delft' });
  });

  it.each(['zoe', 'WEISS zo', "o'brien", 'obrien', '00123', '123 lab', '+49 30 555002', 'quok'])(
    'finds a person by %s',
    async (text) => {
      const query = new URLSearchParams({ 'filter[search]': text });
      expect(await names(query)).toEqual(['Zoë O’Brien-Weiß']);
    },
  );

  it.each(['%', "' & !", '\\', 'zoe abel'])('finds nobody by %s', async (text) => {
    expect(await names(new URLSearchParams({ 'filter[search]': text }))).toEqual([]);
  });

  it('orders without regard to case or accents, and filters by status, role and site', async () => {
    const lab = 'filter[search]=lab';
    expect(await names(lab)).toEqual(['de Vries', 'Özil Abel', 'Zoë O’Brien-Weiß']);
    expect(await names(`${lab}&filter[status]=deactivated`)).toEqual(['Özil Abel']);
    expect(await names(`${lab}&filter[status]=invited&filter[role]=hr`)).toEqual(['de Vries']);
    expect(await names('filter[site]=delft')).toEqual(['de Vries']);
    expect(await names('filter[status]=no-second-factor&filter[role]=admin')).toEqual([]);
  });

  it('shows an auditor no username, not even through a search', async () => {
    expect((await auditor.get('/users')).text).not.toContain('quokka');
    expect(await names('filter[search]=quokka', auditor)).toEqual([]);
    expect(await names('filter[email]=quokka', auditor)).toEqual([]);
  });

  it('pages through rare and common matches alike, even past a deleted person', async () => {
    const people = Array.from({ length: 90 }, (_, n) => ({
      username: `paged${n}`,
      email: `paged${n}@example.com`,
      name: `Paged ${String(n >> 1).padStart(2, '0')}`,
      department: n % 30 === 29 ? 'Rare' : 'Common',
    }));
    await idp.apply({ people });
    for (const [word, size, count] of [
      ['rare', 1, 3],
      ['common', 20, 87],
    ]) {
      const seen = new Set();
      for (let path = `/users?filter[search]=${word}&page[size]=${size}`; path;) {
        const { data, links } = (await admin.get(path)).body;
        for (const { id } of data) seen.add(id);
        await admin.delete(`/users/${data.at(-1).id}`);
        path = links.next?.split('/api/v1')[1];
      }
      expect(seen.size).toBe(count);
    }
    expect((await admin.get('/users?page[after]=nonsense')).status).toBe(400);
  });
});

describe('leaving', () => {
  it('ends sessions at deactivation, and reactivation brings none back', async () => {
    const person = await idp.addPerson();
    const browser = await idp.signIn(person);
    await admin.patch(`/users/${person.id}`, { active: false });
    expect((await login(person.username)).status).toBe(401);
    await admin.patch(`/users/${person.id}`, { active: true });
    expect([await statusOf(browser), (await login(person.username)).status]).toEqual([401, 200]);
  });

  it('leaves no name or address of a deleted person in any table', async () => {
    const fields = { name: 'Xanthe Gone', username: 'xanthe', email: 'xanthe@example.com' };
    const person = await idp.addPerson({ ...fields, employeeNumber: '00555' });
    const report = await create({ managerId: person.id });
    const browser = await idp.signIn(person);
    expect((await admin.delete(`/users/${person.id}`)).status).toBe(204);

    const { db } = idp.core;
    const tables = await db.query(
      'SELECT tablename FROM pg_tables WHERE schemaname = current_schema()',
    );
    expect(tables).toContainEqual({ tablename: 'events' });
    for (const { tablename } of tables) {
      const text = `SELECT * FROM ${tablename} t WHERE t::text ILIKE '%xanthe%'`;
      expect(await db.query(text), tablename).toEqual([]);
    }
    expect(await statusOf(browser)).toBe(401);
    expect((await lastAnnounced(report)).managerId).toBeNull();
    expect((await admin.delete(`/users/${person.id}`)).status).toBe(404);
    const [entry] = await admin.list(`/audit?filter[person]=${person.id}`);
    expect(entry).toMatchObject({
      what: 'Deleted a person',
      particulars: 'Employee number: 00555',
    });
  });

  it('keeps the last admin, however the attempt is made', async () => {
    const [own, ids] = [`/users/${admin.id}`, [admin.id, (await create()).id]];
    for (const answer of [
      await admin.patch(own, { roles: ['hr'] }),
      await admin.patch(own, { active: false }),
      await admin.delete(own),
      await admin.post('/users/bulk', { action: 'deactivate', ids }),
      await admin.post('/users/bulk', { action: 'delete', ids }),
    ]) {
      expect([answer.status, answer.code]).toEqual([409, 'last_admin']);
    }
    expect((await read({ id: ids[1] })).active).toBe(true);
  });

  it('acts on many at once, all or none', async () => {
    const ids = [(await create()).id, (await create({ active: false })).id];
    const bulk = (action, more) => admin.post('/users/bulk', { action, ids, ...more });
    expect((await bulk('delete', { ids: [...ids, randomUUID()] })).status).toBe(404);
    const counts = [];
    for (const action of ['invite', 'reactivate', 'edit', 'deactivate', 'delete']) {
      const values = action === 'edit' ? { site: 'berlin' } : undefined;
      counts.push((await bulk(action, { values })).attributes.count);
    }
    expect(counts).toEqual([1, 1, 2, 2, 2]);
  });
});

describe('groups', () => {
  it('announces each change for the members', async () => {
    const person = await create();
    const { id } = (await admin.post('/groups', { name: 'Night shift' })).body.data;
    expect((await admin.post('/groups', { name: 'Night shift' })).status).toBe(409);
    await admin.patch(`/groups/${id}/members`, { add: [person.id, auditor.id] });
    await admin.patch(`/groups/${id}/members`, { remove: [auditor.id] });
    expect(await admin.list('/groups?filter[search]=NIGHT')).toMatchObject([{ members: 1 }]);
    expect(await admin.list(`/users?filter[group]=${id}`)).toMatchObject([{ id: person.id }]);

    await admin.patch(`/groups/${id}`, { name: 'Nights' });
    expect((await lastAnnounced(person)).groups).toEqual(['Nights']);
    await admin.delete(`/groups/${id}`);
    expect((await lastAnnounced(person)).groups).toEqual([]);
    expect((await admin.get(`/groups/${id}`)).status).toBe(404);
  });

  it('are one, whatever the letter case', async () => {
    const [first, second] = [
      await create({ groups: ['Yard', 'YARD'] }),
      await create({ groups: ['yard'] }),
    ];
    expect([(await read(first)).groups, (await read(second)).groups]).toEqual([['Yard'], ['Yard']]);
    expect((await admin.post('/groups', { name: 'yard' })).status).toBe(409);
    const [{ id }] = await admin.list('/groups?filter[search]=yard');
    expect((await admin.patch(`/groups/${id}`, { name: 'YARD' })).status).toBe(200);
  });
});

describe('a lost phone', () => {
  it('clears the lock on codes and the wait after wrong passwords', async () => {
    const person = await idp.addPerson();
    const browser = await idp.signIn(person);
    const send = (code) => browser.put('/api/v1/auth/otp', { headers: basic(person.id, code) });
    for (let n = 0; n < 3; n++) await send('1');
    for (let n = 0; n < 6; n++) await login(person.email, 'wrong');
    expect((await read(person)).lockedUntil).not.toBeNull();
    expect((await login(person.email)).status).toBe(429);
    const fromOwnDevice = (password) =>
      browser.post('/api/v1/auth/login', { json: { identifier: person.email, password } });
    for (let n = 0; n < 6; n++) await fromOwnDevice('wrong');
    expect((await fromOwnDevice(PASSWORD)).status).toBe(429);

    await admin.delete(`/users/${person.id}/lock`);
    expect((await send(person.code())).status).toBe(200);
    expect((await fromOwnDevice(PASSWORD)).status).toBe(200);
    expect((await login(person.email)).status).toBe(200);
  });

  it('resets factors, ends sessions and tells the person; a link leads to a new one', async () => {
    const person = await idp.addPerson({ roles: ['hr'] });
    const browser = await idp.signIn(person, 'otp');
    await admin.delete(`/users/${person.id}/factors`);
    expect(await statusOf(browser)).toBe(401);
    expect((await read(person)).methods.authenticator).toBe(false);
    await idp.mailbox.next(person.email, /reset/);

    const { url } = (await admin.post(`/users/${person.id}/enrolment-link`, { mail: true }))
      .attributes;
    expect((await idp.mailbox.next(person.email, /authenticator/)).text).toContain(url);
    expect((await idp.browser().get(url)).status).toBe(200);
  });

  it('lists sessions without a secret, and ends one or all', async () => {
    const person = await idp.addPerson({ name: 'Sessile Sample' });
    const browsers = [];
    for (let n = 0; n < 3; n++) {
      idp.clock.advance(1);
      browsers.push(await idp.signIn(person));
    }
    const { text, body } = await auditor.get('/sessions?filter[search]=sessile&page[size]=2');
    const stored = await idp.core.db.prisma.session.findMany({ where: { personId: person.id } });
    for (const { tokenHash } of stored) expect(text).not.toContain(tokenHash);
    const [oldest] = await admin.list(body.links.next.split('/api/v1')[1]);

    expect((await admin.delete(`/sessions/${oldest.id}`)).status).toBe(204);
    expect((await admin.get(`/sessions/${oldest.id}`)).status).toBe(404);
    expect(await Promise.all(browsers.map(statusOf))).toEqual([401, 200, 200]);
    await admin.delete(`/users/${person.id}/sessions`);
    expect(await admin.list(`/sessions?filter[person]=${person.id}`)).toEqual([]);
  });
});

// These change who the admins are, so they come last.
describe('admins', () => {
  const recover = (identifier) =>
    idp.browser().post('/api/v1/operator/recover-admin', {
      token: idp.settings.operatorToken,
      json: { identifier },
    });

  it('recovers a named person as an active admin, and records that the operator did', async () => {
    const person = await idp.addPerson({ active: false });
    expect((await recover('nobody')).body.errors[0].detail).toContain(admin.username);
    expect((await recover(person.email)).attributes.url).toContain('/welcome?token=');
    expect(await read(person)).toMatchObject({
      active: true,
      roles: ['admin'],
      hasSecondFactor: false,
    });
    expect(await admin.list('/audit?filter[action]=admin.recovered')).toMatchObject([
      { actor: { name: 'The operator' }, target: { id: person.id } },
    ]);
    expect((await recover()).code).toBe('several_admins');
    await admin.delete(`/users/${person.id}`);
  });

  it.skipIf(!testServers)('keeps one of two admins who remove each other at once', async () => {
    const other = await addStaff(idp, { roles: ['admin'] });
    await Promise.all([
      admin.delete(`/users/${other.id}`),
      other.patch(`/users/${admin.id}`, { roles: [] }),
    ]);
    expect(await auditor.list('/users?filter[role]=admin')).toHaveLength(1);
  });
});
