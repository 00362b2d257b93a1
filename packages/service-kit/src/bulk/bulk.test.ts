import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { getPriority } from 'node:os';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createSurroundings, eventually, freePorts, testServers } from '@muster/test-kit';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { esbuildMacros } from '../../../../scripts/messages/macros.js';
import { startBulkService } from '../../test/bulk-service.ts';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

let folder;
let service;

beforeAll(async () => {
  // Where the bundle finds its dependencies.
  const cache = pathOf('../../../../node_modules/.cache/');
  await mkdir(cache, { recursive: true });
  folder = await mkdtemp(`${cache}bulk-`);
  await build({
    entryPoints: [pathOf('../../test/bulk-service.ts')],
    outfile: `${folder}/main.mjs`,
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    alias: Object.fromEntries(
      ['', '/english', '/server'].map((entry) => [
        `@muster/i18n${entry}`,
        pathOf(`../../../i18n/src${entry || '/index'}.ts`),
      ]),
    ),
    plugins: [esbuildMacros],
  });
});
afterAll(() => rm(folder, { recursive: true }));

function withService(environment) {
  let world;
  beforeAll(async () => {
    world = await createSurroundings({
      environment: { MUSTER_METRICS_PORT: String(await freePorts()), ...environment },
    });
    const script = pathToFileURL(`${folder}/main.mjs`).href;
    service = await startBulkService({ ...world, script });
    await service.db.execute('CREATE TABLE notes (text text)');
  });
  afterAll(async () => {
    await service.close();
    await world.dispose();
  });
}

const urlOf = (path) => `http://127.0.0.1:${service.settings.ports.idp}/api/v1/${path}`;

async function ask(path, init) {
  const response = await fetch(urlOf(path), { method: 'POST', ...init });
  const { data, errors } = await response.json();
  return { status: response.status, result: data?.result, error: errors?.[0], response };
}

/** Asks, and gives the way to hang up. */
function begin(path) {
  const caller = new AbortController();
  ask(path, { signal: caller.signal }).catch(() => {});
  onTestFinished(() => caller.abort());
  return () => caller.abort();
}

const loadIs = (running, waiting) =>
  eventually(async () => {
    const url = `http://127.0.0.1:${service.settings.metricsPorts.idp}/metrics`;
    const text = await (await fetch(url)).text();
    expect(text).toContain(`muster_bulk_running{service="idp"} ${running}\n`);
    expect(text).toContain(`muster_bulk_waiting{service="idp"} ${waiting}\n`);
  });

describe('bulk work', () => {
  withService({ MUSTER_BULK_MEMORY_MB: '300' });

  it('runs in another process of lower priority, which serves the next request too', async () => {
    const { result } = await ask('exclusive/where');
    expect(result.pid).not.toBe(process.pid);
    expect(result.priority).toBe(Math.max(getPriority(), 10));
    expect((await ask('exclusive/where')).result.pid).toBe(result.pid);
  });

  it("has the whole upload, the database and the service's store", async () => {
    const body = Buffer.alloc(2_500_000);
    expect((await ask('exclusive/size', { body })).result).toBe(body.length);
    expect((await ask('exclusive/values')).result).toEqual([
      {
        at: '1970-01-01T00:00:00.000Z',
        list: ['a,"b"'],
        bytes: { type: 'Buffer', data: [0, 255] },
        none: null,
      },
    ]);
    await service.store.set('note', 'shared', 60_000);
    expect((await ask('exclusive/store')).result).toBe('shared');
  });

  it('reveals nothing of a fault, and works on after it', async () => {
    expect((await ask('exclusive/fault')).error).toMatchObject({ code: 'internal_error' });
    expect((await ask('exclusive/values')).status).toBe(200);
  });

  it('is refused past the queue, while the other lane is served', async () => {
    const hangUps = Array.from({ length: 21 }, () => begin('exclusive/wait'));
    await loadIs(1, 20);
    const { status, error, response } = await ask('exclusive/where');
    expect([status, error.code, response.headers.get('retry-after')]).toEqual([429, 'busy', '30']);
    expect((await ask('shared/values')).status).toBe(200);

    for (const hangUp of hangUps) hangUp();
    await loadIs(0, 0);
  });

  it('is rolled back when its caller leaves, and the work beside it goes on', async () => {
    const hangUp = begin('shared/linger');
    await eventually(async () => expect(await service.store.get('lingering')).toBe('yes'));
    const beside = ask('shared/values');
    hangUp();
    expect((await beside).status).toBe(200);
    await loadIs(0, 0);
    expect(await service.db.query('SELECT * FROM notes')).toEqual([]);
  });

  it('stops writing a file that nobody reads any more', async () => {
    const response = await fetch(urlOf('endless?type=text/csv'));
    await loadIs(1, 0);
    await response.body.cancel();
    await loadIs(0, 0);
  });

  it.runIf(testServers)('has its statement cancelled, on a connection of its own', async () => {
    const sleepers = () =>
      service.db.query(
        `SELECT application_name AS name FROM pg_stat_activity
         WHERE datname = current_database() AND wait_event = 'PgSleep'`,
      );
    const hangUp = begin('exclusive/sleep');
    await eventually(async () => expect(await sleepers()).toEqual([{ name: 'muster bulk' }]));
    hangUp();
    await eventually(async () => expect(await sleepers()).toEqual([]));
  });

  it.each(['objects', 'buffers'])('is stopped when its %s pass the memory limit', async (kind) => {
    const { status, error } = await ask(`exclusive/${kind}`);
    expect([status, error.code]).toEqual([422, 'memory_limit']);
    expect(error.detail).toMatch(/300 MB.*MUSTER_BULK_MEMORY_MB/);
    expect((await ask('exclusive/values')).status).toBe(200);
  });
});

describe('the time limit', () => {
  withService({ MUSTER_BULK_SECONDS: '1' });
  // On a busy machine, a process can take longer than that to start.
  const warmUp = (lane) =>
    eventually(async () => expect((await ask(`${lane}/where`)).status).toBe(200));

  it('ends work that never yields, with its process', async () => {
    await warmUp('exclusive');
    const { pid } = (await ask('exclusive/where')).result;
    const { status, error } = await ask('exclusive/spin');
    expect([status, error.code]).toEqual([422, 'time_limit']);
    expect(error.detail).toMatch(/1 second\b.*MUSTER_BULK_SECONDS/);
    await eventually(async () => expect(() => process.kill(pid, 0)).toThrow('ESRCH'));
  });

  it('is the last line of a stream of progress, and breaks off any other file', async () => {
    await warmUp('shared');
    const read = async (type) => (await fetch(urlOf(`endless?type=${type}`))).text();
    const last = (await read('application/x-ndjson')).trim().split('\n').at(-1);
    expect(JSON.parse(last).errors[0].code).toBe('time_limit');
    await expect(read('text/csv')).rejects.toThrow('terminated');
  });
});

it('ends with a service that is killed, even while it never yields', async () => {
  const { settings, dispose } = await createSurroundings({
    environment: { MUSTER_LOG_LEVEL: 'silent' },
  });
  onTestFinished(dispose);
  const program = `
    const { settings, script } = JSON.parse(process.argv[1]);
    await (await import(script)).startBulkService({ settings, script });
    await fetch('http://127.0.0.1:${settings.ports.idp}/api/v1/shared/spin', { method: 'POST' });`;
  const given = JSON.stringify({ settings, script: pathToFileURL(`${folder}/main.mjs`).href });
  const parent = spawn(process.execPath, ['--input-type=module', '--eval', program, given]);
  onTestFinished(() => void parent.kill('SIGKILL'));
  expect(String(await once(parent.stdout, 'data'))).toBe('spinning\n');

  parent.kill('SIGKILL');
  // The bulk process has the same output, which closes only when both have ended.
  expect(await once(parent, 'close')).toEqual([null, 'SIGKILL']);
});
