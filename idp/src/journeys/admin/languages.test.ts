import { SYSTEM } from '@muster/service-kit/audit';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startTestIdp } from '../../../test/setup.ts';

let idp, admin;
beforeAll(async () => {
  idp = await startTestIdp();
  admin = await idp.signIn(await idp.addPerson({ roles: ['admin'] }), 'otp');
});
afterAll(() => idp.stop());

const send = (method, path, language, json?) =>
  admin[method](`/api/v1${path}`, { json, headers: { 'accept-language': language } });
const entriesOf = async ({ id }, language?) =>
  (await send('get', `/audit?filter[person]=${id}`, language)).body.data.map(
    ({ attributes }) => attributes,
  );

it("words audit entries in the caller's language, over the same detail", async () => {
  const person = await idp.addPerson({ employeeNumber: '00108' });
  await send('patch', `/users/${person.id}`, 'de', { department: 'Sales', roles: ['hr'] });
  const [german, created] = await entriesOf(person, 'de-AT');
  expect(german).toMatchObject({
    what: 'Person geändert',
    particulars:
      'Rollen jetzt: Personalabteilung; Geändert: Abteilung, Rollen; Rollen vorher: keine',
    level: 'Authenticator-App',
  });
  expect(created.actor.name).toBe('Der Betreiber');
  expect((await entriesOf(person))[0]).toMatchObject({
    what: 'Changed a person',
    particulars: 'Roles now: hr; Changed: department, roles; Roles before: none',
    detail: german.detail,
  });

  await send('delete', `/users/${person.id}`);
  expect((await entriesOf(person, 'de'))[0].target.name).toBe('Gelöschte Person 00108');
});

it("translates recorded codes, and leaves people's own text and unknown words", async () => {
  const person = await idp.addPerson();
  const detail = { name: 'expired', reason: 'expired', someLimit: 1234.5, constructor: true };
  await idp.core.auditLog.record(idp.core.db, SYSTEM, 'thing.happened', person.id, detail);
  const words = async (language?) => {
    const [{ what, particulars }] = await entriesOf(person, language);
    return `${what}. ${particulars}`;
  };
  expect(await words('de')).toBe(
    'Thing happened. Name: expired; Grund: abgelaufen; Some limit: 1234,5; Constructor: ja',
  );
  expect(await words()).toBe(
    'Thing happened. Name: expired; Reason: expired; Some limit: 1234.5; Constructor: yes',
  );
});

it('offers the actions to filter by in that language, and exports in English', async () => {
  const { meta } = (await send('get', '/audit', 'id')).body;
  expect(meta.actions).toContainEqual({ action: 'group.created', what: 'Membuat grup' });
  const { text } = await send('get', '/audit/export?filter[action]=person.created', 'de');
  expect(text).toContain('The operator,Created a person,Sam Sample,Roles now: admin');
});

it("refuses in the caller's language, under the same code", async () => {
  const app = { kind: 'web', name: 'Wiki', redirectUris: ['https://wiki.example/#'] };
  const refused = await send('post', '/apps', 'es', app);
  expect(refused.body.errors).toMatchObject([
    { code: 'invalid_request', detail: expect.stringContaining('no admite #, * ni espacios') },
  ]);
  const person = { name: 'Sam', email: 'sam@example.com', invite: false };
  await send('post', '/users', 'de', person);
  expect((await send('post', '/users', 'de', person)).body.errors).toMatchObject([
    { code: 'already_taken', detail: 'sam@example.com gehört bereits jemand anderem.' },
  ]);
});

it("gives the cure for a mail's fault in the caller's language", async () => {
  await send('post', '/mail/test', 'es', { to: 'test@example.com' });
  expect((await idp.mailbox.next('test@example.com')).text).toContain('el correo llega');
  await idp.core.db.execute(
    "UPDATE mails SET state = 'dropped', fault = 'expired' WHERE recipient = 'test@example.com'",
  );
  const [{ attributes }] = (await send('get', '/mail/messages?filter[state]=dropped', 'de')).body
    .data;
  expect(attributes.problem.cure).toContain('vor dem Versand abgelaufen');
  expect((await send('get', '/mail')).attributes.problem.cure).toContain('ran out');
});
