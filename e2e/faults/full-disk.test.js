// Embedded mode. The cluster's tests fill the disk of a PostgreSQL server.
import { randomUUID } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInstallation, httpClient } from '@muster/test-kit';
import pg from 'pg';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { mountDisk } from './disk.js';
import { until } from './until.js';

const ALONE = ['--without', 'portal', 'attendance'];
const OPERATOR = randomUUID();
let disk, muster, launcher, idp;
const saved = [];

beforeAll(async () => {
  disk = await mountDisk(join(tmpdir(), `muster-disk-${randomUUID().slice(0, 8)}`), 250);
  const env = { MUSTER_DATA_DIR: join(disk.folder, 'data'), MUSTER_OPERATOR_TOKEN: OPERATOR };
  muster = await createInstallation({ embedded: true, env });
  idp = httpClient(muster.urls.idp);
});
afterAll(async () => {
  await muster.dispose();
  await disk.unmount();
});

const apply = (people, dryRun = false) =>
  idp.post('/api/v1/operator/apply', {
    headers: { authorization: `Bearer ${OPERATOR}` },
    json: { people, dryRun },
  });

async function addPeople() {
  const people = Array.from({ length: 500 }, () => {
    const username = randomUUID();
    return { username, name: 'Sample', email: `${username}@example.com` };
  });
  const answer = await apply(people);
  if (answer.status === 200) saved.push(...people);
  return answer;
}

const FULL = /The disk of .* is full.*Free some space/;

it('a first start names the cause, and leaves nothing in the way of the next', async () => {
  await disk.fill();
  const { status, stderr } = await muster.run(['start', ...ALONE]);
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: expect.stringMatching(/disk.* is full/),
  });
  await disk.free();
  launcher = await muster.start(ALONE);
  expect((await addPeople()).status).toBe(200);
});

it('requests, /readyz, doctor and backup name the cause, and service returns', async () => {
  await disk.fill();
  await until(async () =>
    expect(await idp.get('/readyz')).toMatchObject({
      status: 503,
      body: { cause: 'database_disk_full', detail: expect.stringContaining('Free some space') },
    }),
  );
  const refused = await addPeople();
  expect(refused.status).toBe(503);
  expect(refused.body.errors[0].detail).toContain('storage is full');
  expect((await muster.run(['doctor', ...ALONE])).stdout).toMatch(FULL);
  expect((await muster.run(['backup', 'full.backup'])).stderr).toContain('no room for a copy');
  expect((await readdir(join(disk.folder, 'data/run'))).join()).not.toContain('snapshot');

  await disk.free();
  await until(async () => expect((await idp.get('/readyz')).status).toBe(200));
  expect((await addPeople()).status).toBe(200);
});

it('Muster stops when its log cannot grow, and comes back with all that it had saved', async () => {
  await disk.fill();
  // Months of work, as far as the write-ahead log is concerned.
  const client = new pg.Client({ host: join(disk.folder, 'data/run/identity'), user: 'postgres' });
  await client.on('error', () => {}).connect();
  const months = "SELECT pg_logical_emit_message(true, 'sample', repeat('x', 40000000))";
  await expect(client.query(months)).rejects.toThrow();
  expect(await launcher.ended).toMatchObject({ status: 1, stderr: expect.stringMatching(FULL) });

  const again = await muster.run(['start', ...ALONE]);
  expect(again).toMatchObject({ status: 1, stderr: expect.stringMatching(/disk.* is full/) });
  expect(again.stderr).not.toContain('restore a backup');

  await disk.free();
  await muster.start(ALONE);
  expect((await apply(saved, true)).attributes).toMatchObject({ unchanged: saved.length });
});
