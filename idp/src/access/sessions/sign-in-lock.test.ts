import { testServers } from '@muster/test-kit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { interrupt } from '../../../test/races.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';
import { lockPerson } from '../../directory/person.ts';
import { replacePassword } from '../../methods/password/replace.ts';

const actor = { type: 'system' };

async function deactivate(core, tx, id) {
  const before = await lockPerson(tx, id);
  await core.people.save(tx, actor, [{ before, after: { ...before, active: false } }]);
}

async function changePassword(core, tx, id) {
  const person = await lockPerson(tx, id);
  await replacePassword(core, tx, { person, actor, hash: 'another', verb: 'reset' });
}

describe.skipIf(!testServers)('a sign-in', () => {
  let idp;
  beforeAll(async () => void (idp = await startTestIdp()));
  afterAll(() => idp.stop());

  const liveSessions = (personId) =>
    idp.core.db.prisma.session.count({ where: { personId, endedAt: null } });

  describe.each([deactivate, changePassword])('against $name', (change) => {
    it('is refused if it comes second', async () => {
      const { id, username } = await idp.addPerson();
      const json = { identifier: username, password: PASSWORD };
      const { status } = await interrupt(idp, {
        hold: (tx) => change(idp.core, tx, id),
        send: () => idp.browser().post('/api/v1/auth/login', { json }),
      });
      expect([status >= 400, await liveSessions(id)]).toEqual([true, 0]);
    });

    it('loses its session if it comes first', async () => {
      const { core } = idp;
      const { id } = await idp.addPerson();
      const opening = {
        personId: id,
        methods: [core.methods.password],
        client: { address: '::1' },
      };
      await interrupt(idp, {
        hold: (tx) => core.sessions.open(tx, opening),
        send: () => core.db.transaction((tx) => change(core, tx, id)),
      });
      const sessions = await core.db.prisma.session.findMany({ where: { personId: id } });
      expect(sessions).toMatchObject([{ endedAt: expect.any(Date) }]);
    });
  });
});
