import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { connectScim, refusalOf } from '../../../test/scim.ts';
import { startTestIdp } from '../../../test/setup.ts';
import { ENTERPRISE, USER } from './schema.ts';

let idp, scim, create, patch, query;
beforeAll(async () => {
  idp = await startTestIdp();
  const admin = await idp.signIn(await idp.addPerson({ roles: ['admin'] }), 'otp');
  ({ scim, create, patch, query } = await connectScim(idp, admin));
});
afterAll(() => idp.stop());

describe('a search', () => {
  const names = ['Ann', "B'o 100%", 'C\\y "Q"'];
  beforeAll(async () => {
    for (const [index, displayName] of names.entries()) {
      idp.clock.advance(1000);
      const addresses = [{ type: 'work', locality: `Town ${index}` }];
      await create({
        displayName,
        userType: 'filtered',
        active: index > 0,
        addresses,
        title: index ? null : 'Lead',
      });
    }
  });
  const shown = async (filter, more) =>
    (await query('Users', `userType eq "filtered" and (${filter})`, more)).body;

  it.each([
    ['displayName sw "a" or displayName co "%"', [0, 1]],
    ['displayName ew "\\\\y \\"q\\""', [2]],
    ['displayName co "_"', []],
    ['title pr or active eq true and displayName gt "C"', [0, 2]],
    ['not (title eq "lead")', [1, 2]],
    ['TITLE NE "Lead"', [1, 2]],
    ['title eq null', [1, 2]],
    ['addresses[type eq "work" and locality ew "1"]', [1]],
    [`${USER}:active eq false and meta.lastModified gt "2020-01-01T00:00:00Z"`, [0]],
    ['groups pr or id eq "no id" or phoneNumbers.value pr', []],
  ])('for %s', async (filter, expected) => {
    const { Resources } = await shown(filter);
    expect(Resources.map(({ displayName }) => names.indexOf(displayName))).toEqual(expected);
  });

  it('pages, and shows only the attributes that are asked for', async () => {
    expect(
      await shown('id pr', '&startIndex=2&count=1&attributes=displayName,addresses.locality'),
    ).toMatchObject({
      ...{ totalResults: 3, startIndex: 2, itemsPerPage: 1 },
      Resources: [expect.toSatisfy((user) => Object.keys(user).length === 4)],
    });
    expect(await shown('id pr', '&startIndex=-4&count=0')).toMatchObject({
      totalResults: 3,
      startIndex: 1,
      Resources: [],
    });
    const json = { filter: 'displayName eq "ann"', attributes: ['title'] };
    expect((await scim.post('Users/.search', { json })).body.Resources[0].title).toBe('Lead');
  });

  it.each([
    'userName',
    'userName eq',
    'userName eq "a',
    'password eq "x"',
    'active gt true',
    'id pr id pr',
    'meta.created gt "soon"',
    'title eq "\\u0000"',
    `${'('.repeat(99)}id pr${')'.repeat(99)}`,
  ])('refuses %s', async (filter) =>
    expect(refusalOf(await query('Users', filter))).toEqual([400, 'invalidFilter']),
  );
});

it('answers generated filters and patches without a fault', async () => {
  const [user, group] = [
    await create(),
    (await scim.post('Groups', { json: { displayName: 'Fuzz' } })).body,
  ];
  const paths = fc.constantFrom(
    ...[
      'id',
      'name',
      'name.givenName',
      'emails',
      'emails.primary',
      'members',
      'groups.$ref',
      'active',
      'meta',
      'manager',
    ],
    ...[
      'addresses',
      'addresses.primary',
      'meta.created',
      ENTERPRISE,
      '__proto__',
      'constructor',
      'externalId',
    ],
    ...[
      'phoneNumbers[type eq "work"]',
      'emails[value pr].type',
      'members[value eq 1]',
      'name[givenName pr]',
    ],
  );
  const values = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    fc.dictionary(paths, fc.jsonValue({ maxDepth: 1 }), { maxKeys: 2 }),
  );
  const operation = fc.record({
    op: fc.constantFrom('add', 'replace', 'remove'),
    path: fc.option(paths),
    value: values,
  });
  const test = fc.constantFrom(
    '',
    'pr',
    'eq true',
    'ne null',
    'co "a"',
    'le 3',
    'ge "2026-01-01T00:00:00Z"',
  );
  const property = fc.asyncProperty(
    fc.boolean(),
    paths,
    test,
    operation,
    async (isUser, path, condition, given) => {
      const kind = isUser ? 'Users' : 'Groups';
      expect((await query(kind, `${path} ${condition}`)).status).toBeLessThan(500);
      expect((await patch(`${kind}/${(isUser ? user : group).id}`, given)).status).toBeLessThan(
        500,
      );
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 60 });
});
