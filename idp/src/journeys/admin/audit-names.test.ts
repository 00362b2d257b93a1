import { SYSTEM } from '@muster/service-kit/audit';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { addStaff } from '../../../test/admin.ts';
import { authorize, submit } from '../../../test/oauth.ts';
import { startTestIdp } from '../../../test/setup.ts';

let idp, admin;
beforeAll(async () => {
  idp = await startTestIdp();
  admin = await addStaff(idp, { roles: ['admin'] });
});
afterAll(() => idp.stop());

const search = (text, more = '') => admin.list(`/audit?filter[search]=${text}${more}`);
const actionsIn = (entries) => entries.map(({ action }) => action);

it('shows and finds which group and which earlier role', async () => {
  const { id } = await idp.addPerson({ roles: ['auditor'], groups: ['Night Crew'] });
  await admin.patch(`/users/${id}`, { roles: ['hr'], groups: ['Day Crew'] });
  const found = await search('night crew');
  expect(actionsIn(found)).toEqual(['person.updated', 'person.created', 'group.created']);
  for (const words of [
    'Roles before: auditor',
    'Roles now: hr',
    'Joined: Day Crew',
    'Left: Night Crew',
  ]) {
    expect(found[0].particulars).toContain(words);
  }
  expect(await search('auditor', `&filter[person]=${id}`)).toEqual(found.slice(0, 2));
  expect(await search('night', `&page[size]=1&page[after]=${found[0].id}`)).toEqual([found[1]]);
});

it('shows the earlier role of an entry that holds only the new one', async () => {
  const { id } = await idp.addPerson({ roles: ['hr'] });
  const detail = { fields: ['roles'], roles: [] };
  await idp.core.auditLog.record(idp.core.db, SYSTEM, 'person.updated', id, detail);
  const [entry] = await admin.list(`/audit?filter[person]=${id}`);
  expect([entry.detail, entry.particulars]).toEqual([
    detail,
    expect.stringContaining('Roles before: hr'),
  ]);
});

it('shows and finds an app by its name, after its deletion too', async () => {
  const app = await idp.addApp({ name: 'Sample Wiki', trusted: false });
  const browser = await idp.signIn(await idp.addPerson());
  await submit(browser, await authorize(browser, app), { answer: 'allow' });
  expect(actionsIn(await search('wiki'))).toEqual(['consent.given', 'app.created']);
  await admin.delete(`/apps/${app.clientId}`);
  expect((await search('wiki')).slice(-2)).toMatchObject([
    { particulars: expect.stringContaining('App: Sample Wiki') },
    { target: { name: 'Sample Wiki' } },
  ]);
});

it('shows and finds a deleted person by their number, and not by their name', async () => {
  const person = await idp.addPerson({ name: 'Gone Sample', employeeNumber: '00107' });
  await idp.signIn(person);
  await admin.delete(`/users/${person.id}`);
  const entries = await search('107');
  expect(actionsIn(entries)).toContain('session.started');
  for (const { target } of entries) expect(target.name).toBe('Deleted person 00107');
  expect(await search('gone')).toEqual([]);
});
