// An import is held still at its last row, with all its other locks taken, while others go on.
import { randomUUID } from 'node:crypto';
import { basic, eventually, testServers } from '@muster/test-kit';
import bcrypt from 'bcryptjs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { addStaff } from '../../../test/admin.ts';
import { refresh, tokensFor } from '../../../test/oauth.ts';
import { interrupt } from '../../../test/races.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';
import { findPerson, lockPerson } from '../../directory/person.ts';
import { markImported } from '../../methods/password/imported-hashes.ts';

const SYSTEM = { type: 'system' };
const IMPORT = '/api/v1/operator/imports/people';
const WAITING = `SELECT FROM pg_stat_activity
  WHERE datname = current_database() AND wait_event_type = 'Lock'`;

const fileOf = (rows) =>
  ['email,username,name,employeeNumber,department,active,passwordHash', ...rows].join('\n');

describe.skipIf(!testServers)('beside an import', () => {
  let idp, admin, app;
  beforeAll(async () => {
    idp = await startTestIdp();
    admin = await addStaff(idp, { roles: ['admin'] });
    app = await idp.addApp();
  });
  afterAll(() => idp.stop());

  const importing = (...rows) =>
    idp.browser().post(IMPORT, { body: fileOf(rows), token: idp.settings.operatorToken });
  const rowOf = ({ email, username }, rest) => `${email},${username},Sam Sample,${rest}`;
  const logIn = ({ username }, http = idp.browser()) =>
    http.post('/api/v1/auth/login', { json: { identifier: username, password: PASSWORD } });

  /** The import stops as it creates someone whose address an open transaction has taken. */
  async function whileSaving(rows, meanwhile) {
    const [email, { id: personId }] = [`${randomUUID()}@example.com`, await idp.addPerson()];
    const fillers = Array.from({ length: 2000 }, () => `${randomUUID()}@example.com,,Filler`);
    return interrupt(idp, {
      hold: (tx) => tx.prisma.identifier.create({ data: { value: email, personId } }),
      send: () => importing(...rows, ...fillers, `${email},,Last`),
      async meanwhile(tx) {
        await meanwhile();
        await tx.prisma.identifier.delete({ where: { value: email } });
      },
    });
  }

  it('people sign in, step up, refresh and sign out, whatever it does to them', async () => {
    const [same, moved, readdressed, leaver, rehashed] = await Promise.all(
      [1, 2, 3, 4, 5].map((number) => idp.addPerson({ employeeNumber: `A${number}` })),
    );
    const hash = markImported(bcrypt.hashSync(PASSWORD, 4));
    await idp.core.methods.password.enrol(idp.core.db, [{ personId: rehashed.id, hash }]);
    const people = [same, moved, readdressed, leaver, rehashed];
    const earlier = await Promise.all(people.slice(0, 4).map((person) => idp.signIn(person)));
    for (const http of earlier) await http.post('/api/v1/auth/otp?media=email');
    const rows = [
      rowOf(same, 'A1'),
      rowOf(moved, 'B2,Sales'),
      rowOf({ ...readdressed, email: `new-${readdressed.email}` }, 'A3'),
      rowOf(leaver, 'A4,,false'),
      rowOf(rehashed, 'A5,Sales'),
    ];
    const late = idp.browser();

    const { attributes } = await whileSaving(rows, async () => {
      idp.clock.advance(30_000);
      for (const person of people) {
        const http = idp.browser();
        expect((await logIn(person, http)).status).toBe(200);
        expect((await http.post('/api/v1/auth/otp?media=email')).status).toBe(202);
        const headers = basic(person.id, person.code());
        expect((await http.put('/api/v1/auth/otp', { headers })).status).toBe(200);
        expect((await refresh(app, (await tokensFor(http, app)).refresh_token)).status).toBe(200);
      }
      for (const http of earlier) expect((await http.post('/api/v1/auth/logout')).status).toBe(204);
      expect((await logIn(leaver, late)).status).toBe(200);
      expect((await admin.patch(`/users/${same.id}`, { site: 'north' })).status).toBe(200);
    });

    expect(attributes).toMatchObject({ saved: true, updated: 4, unchanged: 1 });
    expect((await late.get('/api/v1/auth/status')).status).toBe(401);
    const open = { personId: leaver.id, endedAt: null };
    expect(await idp.core.db.prisma.session.count({ where: open })).toBe(0);
  });

  it('two edits of its people wait, holding no code lock, and a third is told why not', async () => {
    const people = await Promise.all([1, 2, 3].map(() => idp.addPerson()));
    const http = await idp.signIn(people[0]);
    const waiting = [];
    const blocked = `${WAITING} AND query LIKE '%NO KEY UPDATE'`;
    await whileSaving(
      people.map((person) => rowOf(person, ',Sales')),
      async () => {
        waiting.push(admin.delete(`/users/${people[0].id}/lock`));
        waiting.push(admin.patch(`/users/${people[1].id}`, { department: 'Legal' }));
        await eventually(async () => expect(await idp.core.db.execute(blocked)).toBe(2));
        const third = await admin.patch(`/users/${people[2].id}`, { department: 'Legal' });
        expect(third).toMatchObject({ status: 503, code: 'import_running' });
        const headers = basic(people[0].id, people[0].code());
        expect((await http.put('/api/v1/auth/otp', { headers })).status).toBe(200);
      },
    );
    expect((await Promise.all(waiting)).map(({ status }) => status)).toEqual([204, 200]);
    expect((await findPerson(idp.core.db, people[1].id)).department).toBe('Legal');
  });

  it.each(['email', 'employeeNumber'])(
    'only two who claim an %s that it has taken wait for its end',
    async (field) => {
      const fresh = () => ({ email: `${randomUUID()}@example.com`, employeeNumber: randomUUID() });
      const taken = [fresh(), fresh(), fresh()];
      const create = (values) =>
        admin.post('/users', {
          name: 'Sam Twice',
          username: randomUUID(),
          ...fresh(),
          [field]: values[field],
        });
      let waiting;
      await whileSaving(
        taken.map(({ email, employeeNumber }) => `${email},,Sam Sample,${employeeNumber}`),
        async () => {
          waiting = taken.slice(0, 2).map(create);
          await eventually(async () => expect(await idp.core.db.execute(WAITING)).toBe(3));
          expect(await create(taken[2])).toMatchObject({ status: 503, code: 'import_running' });
        },
      );
      expect((await Promise.all(waiting)).map(({ status }) => status)).toEqual([409, 409]);
    },
  );

  it('only two changes of one group wait for its end', async () => {
    const people = await Promise.all([1, 2, 3].map(() => idp.addPerson()));
    const group = (await admin.post('/groups', { name: 'Night shift' })).body.data;
    const add = ({ id }) => admin.patch(`/groups/${group.id}/members`, { add: [id] });
    let waiting;
    await whileSaving(
      people.map((person) => rowOf(person, ',Sales')),
      async () => {
        waiting = people.slice(0, 2).map(add);
        await eventually(async () => expect(await idp.core.db.execute(WAITING)).toBe(3));
        expect(await add(people[2])).toMatchObject({ status: 503, code: 'import_running' });
      },
    );
    expect((await Promise.all(waiting)).map(({ status }) => status)).toEqual([200, 200]);
  });

  it('a reset link that it holds up is mailed afterwards', async () => {
    const people = await Promise.all([1, 2, 3].map(() => idp.addPerson()));
    const json = { email: people[2].email };
    const retried = { kind: 'reset-link', attempts: { gt: 1 } };
    let edits;
    await whileSaving(
      people.map((person) => rowOf(person, ',Sales')),
      async () => {
        edits = people.slice(0, 2).map(({ id }) => admin.patch(`/users/${id}`, { site: 'north' }));
        await eventually(async () => expect(await idp.core.db.execute(WAITING)).toBe(3));
        for (let sent = 0; sent < 5; sent++) {
          await idp.browser().post('/api/v1/auth/forgot-password', { json });
        }
        await eventually(async () => {
          idp.clock.advance(100);
          expect(await idp.core.db.prisma.outboxJob.count({ where: retried })).toBe(5);
        });
      },
    );
    await Promise.all(edits);
    await eventually(async () => {
      idp.clock.advance(100);
      expect((await idp.mailbox.all(json.email))[0].subject).toBe('Reset your password');
    });
  });

  it('an edit that names a manager does not deadlock with it', async () => {
    const [boss, person] = await Promise.all([1, 2].map(() => idp.addPerson()));
    const [email, { id: personId }] = [`${randomUUID()}@example.com`, await idp.addPerson()];
    const fillers = Array.from({ length: 2000 }, () => `${randomUUID()}@example.com,Filler,,`);
    const rows = [`${email},First,,New starters`, ...fillers, `${person.email},,Sales,`];
    let editing;
    const { status } = await interrupt(idp, {
      hold: (tx) => tx.prisma.identifier.create({ data: { value: email, personId } }),
      send: () =>
        idp.browser().post(IMPORT, {
          body: ['email,name,department,groups', ...rows].join('\n'),
          token: idp.settings.operatorToken,
        }),
      async meanwhile(tx) {
        editing = admin.patch(`/users/${person.id}`, { managerId: boss.id });
        await eventually(async () => expect(await idp.core.db.execute(WAITING)).toBe(2));
        await tx.prisma.identifier.delete({ where: { value: email } });
      },
    });
    expect([status, (await editing).status]).toEqual([200, 200]);
    expect(await findPerson(idp.core.db, person.id)).toMatchObject({
      department: 'Sales',
      managerId: boss.id,
    });
  });

  it('nothing is saved when its caller hangs up', async () => {
    const person = await idp.addPerson();
    const fillers = Array.from({ length: 2000 }, (_, index) => `left${index}@example.com,,Filler`);
    const leaving = new AbortController();
    await interrupt(idp, {
      hold: (tx) => lockPerson(tx, person.id),
      send: () =>
        fetch(idp.url + IMPORT, {
          method: 'POST',
          headers: { authorization: `Bearer ${idp.settings.operatorToken}` },
          body: fileOf([...fillers, rowOf(person, ',Sales')]),
          signal: leaving.signal,
        }).catch(() => undefined),
      async meanwhile() {
        leaving.abort();
        // The next import begins only when that one has ended.
        expect((await importing(fillers[0])).attributes.created).toBe(1);
      },
    });
    const left = { email: { startsWith: 'left' } };
    expect(await idp.core.db.prisma.person.count({ where: left })).toBe(1);
    expect((await findPerson(idp.core.db, person.id)).department).toBeNull();
  });

  /** The change commits when the import has made its plan, and waits to save this person. */
  const afterPlanning = (person, row, change) =>
    interrupt(idp, {
      hold: (tx) => lockPerson(tx, person.id),
      send: () => importing(row),
      meanwhile: async (tx) => change(tx, await findPerson(tx, person.id)),
    });
  const edit = (values) => (tx, before) =>
    idp.core.people.save(tx, SYSTEM, [{ before, after: { ...before, ...values } }]);

  it('an edit between its plan and its saving is kept', async () => {
    const person = await idp.addPerson();
    const values = { name: 'Sam Edited', department: 'Legal', groups: ['Edited'] };
    const { attributes } = await afterPlanning(person, rowOf(person, 'C1,Sales'), edit(values));
    expect(await findPerson(idp.core.db, person.id)).toMatchObject({
      ...values,
      employeeNumber: 'C1',
    });
    expect(attributes.people[0].changes).toEqual([{ field: 'employeeNumber', from: '', to: 'C1' }]);
    expect(attributes.warnings).toEqual([{ row: 2, message: expect.stringContaining('are kept') }]);
  });

  it('an account that is claimed meanwhile takes no password from it', async () => {
    const person = await idp.addPerson({ password: undefined, totpSecret: undefined });
    const row = rowOf(person, `,,,${bcrypt.hashSync(PASSWORD, 4)}`);
    const { attributes } = await afterPlanning(person, row, (tx) =>
      idp.core.methods.password.enrol(tx, [{ personId: person.id, hash: 'their own' }]),
    );
    expect(attributes).toMatchObject({ unchanged: 1, people: [{ credentials: [] }] });
    const stored = await idp.core.db.prisma.person.findUnique({ where: { id: person.id } });
    expect(stored.passwordHash).toBe('their own');
  });

  it.each([
    ['got a role', edit({ roles: ['hr'] })],
    ['was deleted', (tx, { id }) => idp.core.people.erase(tx, SYSTEM, [id])],
  ])('it saves nothing if one of its people %s meanwhile', async (what, change) => {
    const person = await idp.addPerson();
    const { status, body } = await afterPlanning(person, rowOf(person, ',Sales'), change);
    expect([status, body.errors[0].detail]).toEqual([
      409,
      expect.stringContaining(`row 2 ${what}`),
    ]);
    expect((await findPerson(idp.core.db, person.id))?.department).not.toBe('Sales');
  });
});
