import { testServers } from '@muster/test-kit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { addStaff } from '../../../test/admin.ts';
import { interrupt } from '../../../test/races.ts';
import { connectScim } from '../../../test/scim.ts';
import { startTestIdp } from '../../../test/setup.ts';
import { acquireCodeLock, lockAccount } from '../../methods/codes/code-locks.ts';

describe.skipIf(!testServers)('while a person changes their own account', () => {
  let idp, admin, scim;
  beforeAll(async () => {
    idp = await startTestIdp();
    admin = await addStaff(idp, { roles: ['admin'] });
    ({ scim } = await connectScim(idp, await idp.signIn(admin, 'otp')));
  });
  afterAll(() => idp.stop());

  const recover = ({ username }) =>
    idp.browser().post('/api/v1/operator/recover-admin', {
      token: idp.settings.operatorToken,
      json: { identifier: username },
    });

  it.each([
    ['a reset of their factors', ({ id }) => admin.delete(`/users/${id}/factors`)],
    ['an unlock', ({ id }) => admin.delete(`/users/${id}/lock`)],
    ['a deletion', ({ id }) => admin.delete(`/users/${id}`)],
    ['a deletion of many', ({ id }) => admin.post('/users/bulk', { action: 'delete', ids: [id] })],
    ['a deletion by a directory', ({ id }) => scim.delete(`Users/${id}`)],
    ['recover-admin', recover],
  ])('%s waits without a deadlock', async (_, send) => {
    const person = await idp.addPerson();
    await idp.core.db.transaction((tx) => acquireCodeLock(tx, person.id));
    const { status } = await interrupt(idp, {
      hold: (tx) => acquireCodeLock(tx, person.id),
      send: () => send(person),
      meanwhile: (tx) =>
        tx.execute('SELECT FROM people WHERE id = $1 FOR NO KEY UPDATE NOWAIT', [person.id]),
    });
    expect(status).toBeLessThan(300);
  });

  it('whoever waits learns that they have been deleted', async () => {
    const { id } = await idp.addPerson();
    const { status } = await interrupt(idp, {
      hold: (tx) => lockAccount(tx, id),
      send: () => admin.delete(`/users/${id}`),
      meanwhile: (tx) => idp.core.people.erase(tx, { type: 'person', id: admin.id }, [id]),
    });
    expect(status).toBe(404);
  });
});
