// A service whose bulk routes misbehave on request. Bundled, it is also its own bulk process.
import { writeSync } from 'node:fs';
import { getPriority } from 'node:os';
import { Readable } from 'node:stream';
import { z } from 'zod';
import { createBulk, isBulkProcess, runBulkProcess, type BulkRoutes } from '../src/bulk/index.ts';
import { anyone, api, createApp, route, type BulkLane, type Route } from '../src/http/index.ts';
import { serve, type Service } from '../src/process/index.ts';
import { openRuntime, type Runtime, type Surroundings } from '../src/runtime/index.ts';

type Work = (runtime: Runtime<unknown>, signal: AbortSignal, upload: Buffer) => Promise<unknown>;

function hoard(more: () => unknown): never {
  for (const kept = []; ;) kept.push(more());
}

const WORK: Record<string, Work> = {
  where: async () => ({ pid: process.pid, priority: getPriority() }),
  size: async (_runtime, _signal, upload) => upload.length,
  values: ({ db }) =>
    db.query(`SELECT $1::timestamptz AS at, $2::text[] AS list, $3::bytea AS bytes, NULL AS none`, [
      new Date(0),
      ['a,"b"'],
      Buffer.from([0, 255]),
    ]),
  store: ({ store }) => store.get('note'),
  fault: ({ db }) => db.query('SELECT 1 / 0'),
  /** Writes, says so in the store, and stays in its transaction. */
  linger: ({ db, store }, signal) =>
    db.transaction(async (tx) => {
      await tx.execute("INSERT INTO notes VALUES ('lingered')");
      await store.set('lingering', 'yes', 60_000);
      if (!signal.aborted) await new Promise((end) => signal.addEventListener('abort', end));
    }),
  wait: (_runtime, signal) => new Promise((end) => signal.addEventListener('abort', end)),
  sleep: ({ db }) => db.query('SELECT pg_sleep(600)'),
  async spin() {
    writeSync(1, 'spinning\n');
    for (;;);
  },
  objects: async () => hoard(() => Array<number>(100_000).fill(0.5)),
  buffers: async () => hoard(() => Buffer.alloc(100_000, 1)),
};

function routesOf(runtime: Runtime<unknown>): Route[] {
  const shared = { summary: 'Work', tag: 'Work', access: anyone };
  async function* endless(): AsyncGenerator<string> {
    for (;;) yield `${JSON.stringify(await runtime.db.query('SELECT 1 AS one'))}\n`;
  }
  const working = (lane: BulkLane): Route =>
    route({
      ...shared,
      method: 'POST',
      path: `/${lane}/:work`,
      bulk: lane,
      params: z.object({ work: z.string() }),
      upload: true,
      bodyLimit: 5_000_000,
      response: z.object({ data: z.object({ result: z.unknown() }) }),
      handle: async ({ params, request, upload }) => ({
        data: { result: await WORK[params.work]?.(runtime, request.signal, upload) },
      }),
    });
  return [
    working('exclusive'),
    working('shared'),
    route({
      ...shared,
      method: 'GET',
      path: '/endless',
      bulk: 'shared',
      query: z.object({ type: z.string() }),
      handle: async ({ query: { type } }) => ({ file: { type, body: Readable.from(endless()) } }),
    }),
  ];
}

async function open(surroundings: Surroundings): Promise<BulkRoutes & Runtime<unknown>> {
  const runtime = await openRuntime(surroundings, {
    readLanguages: async () => [],
    service: 'idp',
    migrations: new URL('../../../prisma/identity/migrations/', import.meta.url),
    createPrisma: () => ({ $disconnect: async () => {} }),
  });
  return { ...runtime, routes: routesOf(runtime), refresh() {} };
}

export async function startBulkService(
  surroundings: Surroundings,
): Promise<Service & Runtime<unknown>> {
  const runtime = await open(surroundings);
  const bulk = createBulk(runtime, { surroundings, open });
  const parts = { ...runtime, title: 'Work', publicUrl: runtime.settings.issuer };
  const app = createApp(parts).use(api({ ...parts, runBulk: bulk.run }));
  const server = await serve(app, { ...runtime, service: 'idp' });
  return {
    ...runtime,
    async close() {
      await server.close();
      await bulk.close();
      await runtime.close();
    },
  };
}

if (isBulkProcess()) await runBulkProcess(open);
