import { cleanText } from '@muster/tables/read';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { addStaff } from '../../test/admin.ts';
import { connectScim } from '../../test/scim.ts';
import { startTestIdp } from '../../test/setup.ts';

let idp, admin, directory;
beforeAll(async () => {
  idp = await startTestIdp();
  admin = await addStaff(idp, { roles: ['admin'] });
  directory = await connectScim(idp, await idp.signIn(admin, 'otp'));
});
afterAll(() => idp.stop());

const BLANK = ['\u200b', '\u200d \u200c', '\u3164', '\u2800', '\ufe0f\u2060'];

it.each([...BLANK, 'Ada\u2028Lee', 'Ada\u2029Lee', 'Ada\u202eLee'])(
  'refuses the name %j by every way in',
  async (name) => {
    const answers = [
      await admin.patch(`/users/${admin.id}`, { name }),
      await admin.patch(`/users/${admin.id}`, { groups: [name] }),
      await admin.post('/groups', { name }),
      await admin.post('/apps', { name, kind: 'machine' }),
      await admin.patch('/policy', { organisationName: name }),
      await idp.apply({ people: [{ username: 'new', email: 'new@example.com', name }] }),
      await directory.scim.post('Groups', { json: { displayName: name } }),
      await directory.scim.post('Users', { json: { userName: 'a@b.example', displayName: name } }),
    ];
    expect(answers.map(({ status }) => status)).toEqual(answers.map(() => 400));
  },
);

it.each(BLANK)('a file, a site or a schedule has no name in %j', (name) => {
  expect(cleanText(name)).toBe('');
});

it.each(['علی\u200cرضا', 'ශ්\u200dරී', '👩\u200d🔧'])('keeps the joiners of %s', async (name) => {
  const { attributes } = await admin.patch(`/users/${admin.id}`, { name, groups: [name] });
  expect(attributes).toMatchObject({ name, groups: [name] });
  expect(cleanText(name)).toBe(name);
});

it('names that are stored already keep no other change from being saved', async () => {
  const { id } = await directory.create();
  const { db } = idp.core;
  await db.execute('UPDATE people SET name = $2 WHERE id = $1', [id, '\u200b']);
  await db.execute('INSERT INTO groups (name) VALUES ($1)', ['A\u2028B']);
  expect((await admin.patch(`/users/${id}`, { groups: ['A\u2028B'] })).status).toBe(200);
  const leaving = { op: 'replace', path: 'active', value: false };
  expect((await directory.patch(`Users/${id}`, leaving)).status).toBe(200);
  const { attributes } = await admin.patch(`/users/${id}`, { name: 'Ada Lee' });
  expect(attributes).toMatchObject({ name: 'Ada Lee', active: false, groups: ['A\u2028B'] });
});
