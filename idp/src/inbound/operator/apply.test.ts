import { afterAll, beforeAll, expect, it } from 'vitest';
import { logIn } from '../../../test/account.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

let idp;
beforeAll(async () => void (idp = await startTestIdp()));
afterAll(() => idp.stop());

const entry = (username, more) => ({
  username,
  name: username,
  email: `${username}@example.com`,
  ...more,
});
const pointerOf = ({ body }) => body.errors[0].source.pointer;

it('changes nothing the second time, and sets a password only at creation', async () => {
  const people = [
    entry('report', { manager: 'boss', password: PASSWORD, groups: ['Sales'] }),
    entry('boss'),
  ];
  const apps = [{ clientId: 'clock', clientSecret: 'a sample secret' }];
  expect((await idp.apply({ people, apps, dryRun: true })).attributes.created).toBe(3);
  expect((await idp.apply({ people, apps })).attributes.created).toBe(3);
  people[0].password = 'another sample passphrase';
  expect((await idp.apply({ people, apps })).attributes).toEqual({
    created: 0,
    updated: 0,
    unchanged: 3,
  });
  expect((await logIn(idp, 'report', PASSWORD)).status).toBe(200);
});

it('points at what it refuses, and keeps none of that file', async () => {
  await idp.apply({ people: [entry('first'), entry('ada', { roles: ['admin'] })] });
  const refusals = {
    '/people/1/username': [entry('kept-out'), { ...entry('x'), username: 'FIRST@example.com' }],
    '/people/0/manager': [entry('a', { manager: 'b' }), entry('b', { manager: 'a' })],
    '/people/0/totpSecret': [entry('a', { totpSecret: '1' })],
    '/people/0/roles': [{ ...entry('ada'), roles: [] }],
  };
  for (const [pointer, people] of Object.entries(refusals)) {
    expect(pointerOf(await idp.apply({ people }))).toBe(pointer);
  }
  const apps = [{ clientId: 'x', clientSecret: 'a sample secret', scopes: ['nothing'] }];
  expect(pointerOf(await idp.apply({ people: [entry('kept-out')], apps }))).toBe('/apps/0/scopes');
  expect(await idp.core.db.prisma.person.count({ where: { username: 'kept-out' } })).toBe(0);
});

it("finds a site by its name, and notes a number that differs from another's in its zeros", async () => {
  const sites = [{ key: 'nyc', name: 'New York' }];
  const people = [
    entry('padded', { employeeNumber: '00107', site: 'New York' }),
    entry('spelled', { site: 'NYC' }),
  ];
  expect((await idp.apply({ people, sites })).attributes.notes).toBeUndefined();
  const where = { username: { in: ['padded', 'spelled'] } };
  const saved = await idp.core.db.prisma.person.findMany({ where, orderBy: { username: 'asc' } });
  expect(saved.map(({ site }) => site)).toEqual(['nyc', 'NYC']);

  const second = await idp.apply({
    people: [entry('bare', { employeeNumber: '107' })],
    dryRun: true,
  });
  expect(second.attributes.notes).toEqual([
    { pointer: '/people/0/employeeNumber', detail: expect.stringContaining('00107 of padded') },
  ]);
});
