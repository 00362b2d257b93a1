import { randomUUID } from 'node:crypto';
import { isUniqueViolation } from '@muster/service-kit/database';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startTestIdp } from '../test/setup.ts';

let idp;
let db;
beforeAll(async () => {
  idp = await startTestIdp();
  db = idp.core.db;
});
afterAll(() => idp.stop());

const named = (name) => db.prisma.group.count({ where: { name: { startsWith: name } } });

/** A nested write is several statements, for which Prisma wants a transaction of its own. */
async function writeBothWays(tx, name) {
  await tx.execute('INSERT INTO groups (name) VALUES ($1)', [`${name} raw`]);
  await tx.prisma.group.create({ data: { name, scim: { create: { externalId: name } } } });
  expect(await tx.prisma.group.count({ where: { name: `${name} raw` } })).toBe(1);
  expect(await tx.execute('SELECT FROM scim_groups WHERE external_id = $1', [name])).toBe(1);
}

it('commits models and raw SQL together, and keeps parallel transactions apart', async () => {
  const names = Array.from({ length: 8 }, () => randomUUID());
  const outcomes = await Promise.allSettled(
    names.map((name, index) =>
      db.transaction(async (tx) => {
        await writeBothWays(tx, name);
        if (index % 2) throw new Error('undone');
      }),
    ),
  );
  expect(outcomes.map(({ reason }) => reason?.message)).toEqual(
    names.map((_, index) => (index % 2 ? 'undone' : undefined)),
  );
  expect(await Promise.all(names.map(named))).toEqual([2, 0, 2, 0, 2, 0, 2, 0]);
});

it("recognises PostgreSQL's error behind a model's", async () => {
  const data = { name: randomUUID() };
  const failure = await db
    .transaction((tx) => tx.prisma.group.createMany({ data: [data, data] }))
    .catch((error) => error);
  expect(isUniqueViolation(failure)).toBe(true);
});

it('refuses a transaction that has ended', async () => {
  const tx = await db.transaction(async (open) => open);
  await expect(tx.execute('SELECT')).rejects.toThrow('has ended');
  await expect(tx.query('SELECT')).rejects.toThrow('has ended');
  expect(() => tx.prisma).toThrow('has ended');
});
