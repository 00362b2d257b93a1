import { afterAll, beforeAll, expect, it } from 'vitest';
import { startTestIdp } from '../../../test/setup.ts';

let idp;
beforeAll(async () => void (idp = await startTestIdp()));
afterAll(() => idp.stop());

it('takes no leaver as a manager, nor for a namesake', async () => {
  const ann = await idp.addPerson({ name: 'Ann Lee' });
  await idp.addPerson({ name: 'Ann Lee', active: false });
  await idp.addPerson({ name: 'Lou Left', active: false });
  const { text } = await idp.browser().post('/api/v1/operator/imports/people', {
    body: 'email,name,manager\nal@example.com,Al,Ann Lee\nbo@example.com,Bo,Lou Left',
    token: idp.settings.operatorToken,
  });
  expect(text).toContain('is not set, because they are deactivated');
  const imported = await idp.core.db.prisma.person.findMany({
    where: { name: { in: ['Al', 'Bo'] } },
    orderBy: { name: 'asc' },
  });
  expect(imported.map(({ managerId }) => managerId)).toEqual([ann.id, null]);
});
