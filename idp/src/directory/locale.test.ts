import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { addStaff } from '../../test/admin.ts';
import { connectScim } from '../../test/scim.ts';
import { startTestIdp } from '../../test/setup.ts';
import { findPerson } from './person.ts';

let idp, admin, scim, create, patch;
beforeAll(async () => {
  idp = await startTestIdp();
  admin = await addStaff(idp, { roles: ['admin'], locale: 'de' });
  ({ scim, create, patch } = await connectScim(idp, await idp.signIn(admin, 'otp')));
});
afterAll(() => idp.stop());

const localeOf = async ({ id }) => (await findPerson(idp.core.db, id)).locale;

describe('an apply file', () => {
  it('sets a language, keeps one that it leaves out, and clears it with null', async () => {
    const person = await idp.addPerson({ locale: 'id-ID' });
    const { username, email, name } = person;
    const apply = (more) => idp.apply({ people: [{ username, email, name, ...more }] });
    expect((await apply({ locale: 'id' })).attributes.unchanged).toBe(1);
    await apply({ department: 'Sales' });
    expect(await localeOf(person)).toBe('id');
    await apply({ locale: null });
    expect(await localeOf(person)).toBeNull();
  });

  it('refuses a language that Muster does not speak', async () => {
    const { body } = await idp.apply({ policy: { locale: 'no' } });
    expect(body.errors).toMatchObject([
      { detail: expect.stringContaining('does not speak'), source: { pointer: '/policy/locale' } },
    ]);
  });
});

it("invites a person in their own language, else in the organisation's", async () => {
  await idp.apply({ policy: { locale: 'id' } });
  const made = await admin.post('/users', { name: 'Eva', email: 'eva@example.com', locale: 'es' });
  expect(made.attributes.locale).toBe('es');
  await admin.post('/users', { name: 'Budi', email: 'budi@example.com' });
  expect((await idp.mailbox.next('eva@example.com')).text).toContain('Aceptar la invitación');
  expect((await idp.mailbox.next('budi@example.com')).text).toContain('Terima undangan');
  await idp.apply({ policy: { locale: 'en' } });
});

it("tells a person of an admin's change in their own language", async () => {
  const person = await idp.addPerson({ locale: 'es' });
  await admin.patch(`/users/${person.id}`, { roles: ['hr', 'auditor'] });
  expect((await idp.mailbox.next(person.email)).text).toContain('RR. HH. y auditor');
});

it("is in the download of a person's data, which stays English", async () => {
  const browser = await idp.signIn(await idp.addPerson({ locale: 'de' }));
  const headers = { 'accept-language': 'de' };
  const { body } = await browser.get('/api/v1/users/me/data', { headers });
  expect(body.profile.locale).toBe('de');
  expect(body.history).toContainEqual(expect.objectContaining({ description: 'Signed in' }));
});

describe('a directory', () => {
  it.for([
    [{ preferredLanguage: 'de-AT', locale: 'es-ES' }, 'de'],
    [{ preferredLanguage: 'la, id;q=0.8, en;q=0.5' }, 'id'],
    [{ preferredLanguage: 'es_MX' }, 'es'],
    [{ preferredLanguage: 'la', locale: 'de_CH' }, 'de'],
    [{ preferredLanguage: 'Klingon (rusty)', locale: '?' }, null],
    [{}, null],
  ])('that sends %o gives the language %s, and reads back what it sent', async ([sent, locale]) => {
    const user = await create(sent);
    expect(await localeOf(user)).toBe(locale);
    expect([user.preferredLanguage, user.locale]).toEqual([sent.preferredLanguage, sent.locale]);
  });

  it("leaves a person's own choice until it names another language", async () => {
    const user = await create({ preferredLanguage: 'en-US' });
    const path = `Users/${user.id}`;
    const name = (value) => patch(path, { op: 'replace', path: 'preferredLanguage', value });
    await admin.patch(`/users/${user.id}`, { locale: 'id' });

    expect((await scim.put(path, { json: user })).status).toBe(200);
    expect((await name('la')).status).toBe(200);
    const silent = { ...user, preferredLanguage: undefined };
    expect((await scim.put(path, { json: silent })).status).toBe(200);
    expect(await localeOf(user)).toBe('id');
    await name('de');
    expect(await localeOf(user)).toBe('de');
  });

  it('is refused in English', async () => {
    const json = { userName: 'two words' };
    const { body } = await scim.post('Users', { json, headers: { 'accept-language': 'de' } });
    expect(body.detail).toBe('userName: A username has no spaces.');
  });
});
