import { randomUUID } from 'node:crypto';
import { english } from '@muster/i18n/english';
import { createSurroundings, testServers } from '@muster/test-kit';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { SYSTEM } from '../audit/index.ts';
import { openRuntime } from '../runtime/index.ts';
import { expireEntries, linkEntries, logStages, runStep } from './index.ts';

const { signal } = new AbortController();
const TABLES = ['log_heads', 'log_links', 'audit_log'];
let world, runtime, db, chain;

const write = (day, count = 1, sql = db) =>
  runtime.auditLog.write(
    sql,
    Array.from({ length: count }, () => ({
      at: new Date(`2026-03-${day}T08:00:00Z`),
      action: 'sample.noted',
      actor: SYSTEM,
    })),
  );
/** Under the head's lock, so that the runtime links nothing halfway. */
const run = (...statements) =>
  db.transaction(async (tx) => {
    for (const text of ['SELECT FROM log_heads FOR UPDATE', ...statements]) await tx.execute(text);
  });
const positions = async () =>
  (await db.query('SELECT position::int FROM audit_log ORDER BY 1')).map((row) => row.position);

async function messages(cursor) {
  const { findings, nextCursor } = await runStep(db, logStages(chain), cursor);
  const found = findings.map(({ message }) =>
    english(message).replace("the identity provider's audit log", 'the log'),
  );
  return nextCursor ? [...found, ...(await messages(nextCursor))] : found;
}

beforeAll(async () => {
  world = await createSurroundings();
  runtime = await openRuntime(world, {
    readLanguages: async () => [],
    service: 'idp',
    migrations: new URL('../../../../prisma/identity/migrations/', import.meta.url),
    createPrisma: () => ({ $disconnect: async () => {} }),
  });
  ({ db } = runtime);
  ({ chain } = runtime.auditLog);
  for (const day of ['01', '02', '03', '04']) await write(day);
  await linkEntries(db, chain);
  await run(...TABLES.map((name) => `CREATE TABLE kept_${name} AS TABLE ${name}`));
});
beforeEach(() =>
  run(
    ...TABLES.flatMap((name) => [`DELETE FROM ${name}`, `INSERT INTO ${name} TABLE kept_${name}`]),
    "SELECT setval('audit_log_position_seq', 4)",
  ),
);
afterAll(async () => {
  await runtime.close();
  await world.dispose();
});

it('gives an entry the same MAC after the database has stored it', async () => {
  const actor = { type: 'person', id: 'ü', sessionId: randomUUID().toUpperCase(), userAgent: '😀' };
  const detail = {
    z: 1e21,
    10: [undefined, NaN],
    a: { long: new Date(0), b: undefined },
    f: 0.1 + 0.2,
  };
  await runtime.auditLog.record(db, actor, 'sample.noted', undefined, detail);
  expect(await messages()).toEqual([]);
});

const both = (test) => [
  `DELETE FROM audit_log WHERE ${test}`,
  `DELETE FROM log_links WHERE ${test}`,
];
it.each([
  [
    'Entry 2 of the log (2026-03-02T08:00:00.000Z) was changed.',
    ["UPDATE audit_log SET actor_id = 'x' WHERE position = 2"],
  ],
  ['Entry 2 of the log was changed.', ["UPDATE audit_log SET at = 'infinity' WHERE position = 2"]],
  ['Entry 1 of the log was removed. So were 3 more, up to 4.', ['DELETE FROM audit_log']],
  ['Link 1 of the chain of the log was removed.', both('position = 1')],
  ['Link 3 of the chain of the log was removed.', both('position = 3')],
  ['Link 4 of the chain of the log was removed.', both('true')],
  ['The head of the chain of the log was removed.', [...both('true'), 'DELETE FROM log_heads']],
  [
    'The head of the chain of the log was changed.',
    [
      ...both('position = 4'),
      'UPDATE log_heads SET (seq, hash) = (SELECT seq, hash FROM log_links WHERE seq = 3)',
    ],
  ],
  [
    'Entry 5 of the log (2026-03-05T00:00:00.000Z) was inserted.',
    [
      "INSERT INTO audit_log (at, action, actor_type, detail) VALUES ('2026-03-05', 'x', 'system', '{}')",
    ],
  ],
])('says: %s', async (message, statements) => {
  await run(...statements);
  await linkEntries(db, chain);
  expect(await messages()).toEqual([message]);
});

it('misses an entry from the moment it commits', async () => {
  await db.transaction(async (tx) => {
    await write('05', 1, tx);
    await tx.execute('DELETE FROM audit_log WHERE position = 5');
  });
  await write('06');
  await linkEntries(db, chain);
  expect(await messages()).toEqual(['Entry 5 of the log was removed.']);
});

it('lets retention take the start of the chain, and nobody else', async () => {
  await expireEntries(db, chain, new Date('2026-03-03'), signal);
  expect([await positions(), await messages()]).toEqual([[3, 4], []]);
  await run(...both('position = 3'));
  expect(await messages()).toEqual(['Link 3 of the chain of the log was removed.']);
});

it('goes on after retention has taken everything', async () => {
  await expireEntries(db, chain, new Date('2027-01-01'), signal);
  expect([await positions(), await messages()]).toEqual([[], []]);
  await write('05');
  await linkEntries(db, chain);
  expect([await positions(), await messages()]).toEqual([[5], []]);
});

it('does not expire, and so hide, an entry whose date was forged', async () => {
  await run("UPDATE audit_log SET at = '2020-01-01' WHERE position = 3");
  await expireEntries(db, chain, new Date('2026-03-03'), signal);
  expect([await positions(), await messages()]).toEqual([
    [3, 4],
    [expect.stringMatching(/^Entry 3 .* changed/)],
  ]);
});

it('checks a long log in steps, with no entry lost between them', async () => {
  await write('05', 5100);
  await linkEntries(db, chain);
  expect(await messages()).toEqual([]);
  await run(
    'DELETE FROM audit_log WHERE position = 5000',
    "UPDATE audit_log SET acr = '' WHERE position = 5002",
  );
  expect(await messages()).toEqual([
    'Entry 5002 of the log (2026-03-05T08:00:00.000Z) was changed.',
    'Entry 5000 of the log was removed.',
  ]);
});

it.skipIf(!testServers)(
  'links an entry that commits after later ones, and makes nobody wait',
  async () => {
    await db.transaction(async (tx) => {
      await write('05', 1, tx);
      await write('06');
      await Promise.all([linkEntries(db, chain), linkEntries(db, chain)]);
      expect(await messages()).toEqual([]);
    });
    await linkEntries(db, chain);
    const links = await db.query('SELECT position::int FROM log_links WHERE seq > 4 ORDER BY seq');
    expect([links, await messages()]).toEqual([[{ position: 6 }, { position: 5 }], []]);
  },
);
