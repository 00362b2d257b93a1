import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startTestIdp } from '../test/setup.ts';

let idp, admin;
beforeAll(async () => {
  idp = await startTestIdp();
  admin = await idp.signIn(await idp.addPerson({ roles: ['admin'] }), 'otp');
});
afterAll(() => idp.stop());

const send = (verb, path, json, etag) =>
  admin[verb](`/api/v1${path}`, { json, headers: { 'if-match': etag } });
const create = async (path, json) => `${path}/${(await send('post', path, json)).body.data.id}`;
const fresh = () => `n${randomUUID().slice(0, 8)}`;

async function tagOf(path) {
  if (!path.startsWith('/apis/')) return (await send('get', path)).headers.get('etag');
  const { data } = (await send('get', '/apis')).body;
  return data.find(({ id }) => path.endsWith(id)).meta.etag;
}

const RECORDS = [
  { kind: 'a person', make: async () => `/users/${(await idp.addPerson()).id}`, deletes: true },
  { kind: 'a group', make: () => create('/groups', { name: fresh() }), deletes: true },
  { kind: 'an app', make: () => create('/apps', { name: 'A', kind: 'machine' }), deletes: true },
  {
    kind: 'an API',
    make: () => create('/apis', { name: 'A', identifier: `urn:${fresh()}`, scopes: [fresh()] }),
    deletes: true,
  },
  { kind: 'your own profile', make: async () => '/users/me' },
  { kind: 'the policy', make: async () => '/policy', field: 'organisationName' },
];

describe.each(RECORDS)('$kind', ({ make, field = 'name', deletes }) => {
  it('is changed only under its present tag, or with none', async () => {
    const path = await make();
    const edit = (etag) => send('patch', path, { [field]: fresh() }, etag);
    const first = await tagOf(path);
    const saved = await edit(first);
    const second = await tagOf(path);
    expect([saved.status, saved.headers.get('etag')]).toEqual([200, second]);

    expect(await edit(first)).toMatchObject({ status: 412, code: 'precondition_failed' });
    expect((await edit('nonsense')).status).toBe(412);
    expect(await tagOf(path)).toBe(second);
    // As it comes through a proxy that compresses.
    expect((await edit(`${first}, W/${second}`)).status).toBe(200);
    expect((await edit('*')).status).toBe(200);
    expect((await edit(undefined)).status).toBe(200);

    if (!deletes) return;
    expect((await send('delete', path, undefined, first)).status).toBe(412);
    expect((await send('delete', path, undefined, await tagOf(path))).status).toBe(204);
    expect((await edit(first)).status).toBe(404);
  });

  it('takes exactly one of several edits that come at once', async () => {
    const path = await make();
    const etag = await tagOf(path);
    const edits = [1, 2, 3, 4].map(() => send('patch', path, { [field]: fresh() }, etag));
    const answers = await Promise.all(edits);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 412, 412, 412]);
    expect(answers.find(({ status }) => status === 200).headers.get('etag')).toBe(
      await tagOf(path),
    );
  });
});

it('a sign-in leaves a person’s tag alone, and joining a group does not', async () => {
  const person = await idp.addPerson();
  const path = `/users/${person.id}`;
  const before = await tagOf(path);
  await idp.signIn(person, 'otp');
  expect(await tagOf(path)).toBe(before);
  const group = await create('/groups', { name: fresh() });
  await send('patch', `${group}/members`, { add: [person.id] });
  expect(await tagOf(path)).not.toBe(before);
});

it('a change of members says how many joined or left', async () => {
  const [{ id: one }, { id: other }] = [await idp.addPerson(), await idp.addPerson()];
  const path = `${await create('/groups', { name: fresh() })}/members`;
  const changed = async (json) => (await send('patch', path, json)).attributes.changed;
  expect(await changed({ add: [one] })).toBe(1);
  expect(await changed({ add: [one], remove: [other] })).toBe(0);
  expect(await changed({ add: [other], remove: [one] })).toBe(2);
});

it('a new secret is refused to whoever has not seen the last one', async () => {
  const path = await create('/apps', { name: 'A', kind: 'machine' });
  const etag = await tagOf(path);
  expect((await send('post', `${path}/secret`, {}, etag)).status).toBe(200);
  expect((await send('post', `${path}/secret`, {}, etag)).status).toBe(412);
  expect((await send('delete', `${path}/previous-secret`, undefined, etag)).status).toBe(412);
});

it('the logo is replaced and removed only under its present tag', async () => {
  const body = '<svg xmlns="http://www.w3.org/2000/svg"/>';
  const headers = { 'if-match': await tagOf('/organisation') };
  const put = () => admin.put('/api/v1/organisation/logo', { body, headers });
  expect([(await put()).status, (await put()).status]).toEqual([200, 412]);
  expect((await admin.delete('/api/v1/organisation/logo', { headers })).status).toBe(412);
});
