import { afterAll, beforeAll, expect, it } from 'vitest';
import { linkIn, mailSettled } from '../../../test/account.ts';
import { addStaff } from '../../../test/admin.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

let idp, admin;
beforeAll(async () => {
  idp = await startTestIdp();
  admin = await addStaff(idp, { roles: ['admin'] });
});
afterAll(() => idp.stop());

const add = async (email, invite) =>
  (await admin.post('/users', { name: 'Ivy Sample', email, invite })).body.data.id;

it('invites again when the email of an invitee is mended, and tells the wrong one nothing', async () => {
  const id = await add('ivy@exmaple.example', true);
  const stale = await linkIn(idp, 'ivy@exmaple.example', /invitation/);
  const { attributes } = await admin.patch(`/users/${id}`, { email: 'ivy@example.com' });
  expect(attributes.username).toBe('ivy@example.com');
  const { url } = await linkIn(idp, 'ivy@example.com', /invitation/);
  expect((await idp.browser().get(url)).status).toBe(200);
  expect((await idp.browser().get(stale.url)).status).toBe(410);

  await admin.patch(`/users/${await add('quiet@example.org', false)}`, {
    email: 'quiet@example.com',
  });
  await mailSettled(idp);
  expect(await idp.mailbox.all('ivy@exmaple.example')).toHaveLength(1);
  expect(await idp.mailbox.all('quiet@example.com')).toEqual([]);
});

it('cancels an email that is not confirmed yet', async () => {
  const person = await addStaff(idp, {});
  await person.patch('/users/me', { email: 'new@example.com', currentPassword: PASSWORD });
  const { url } = await linkIn(idp, 'new@example.com', /Confirm/);
  expect((await person.delete('/users/me/pending-email')).status).toBe(204);
  expect((await person.get('/users/me')).attributes.pendingEmail).toBeNull();
  expect((await idp.browser().get(url)).status).toBe(410);
  expect((await person.delete('/users/me/pending-email')).status).toBe(404);
});
