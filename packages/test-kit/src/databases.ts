import { randomUUID } from 'node:crypto';
import type { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import pg from 'pg';
import { openEmptyPglite } from './pglite-template.ts';
import { testServers } from './servers.ts';

export interface TestDatabase {
  url: string;
  pool: number;
  drop(): Promise<void>;
}

interface Embedded {
  lite: PGlite;
  url: string;
}

// Starting a PGlite is slow, so test files reuse them, emptied.
const idle: Embedded[] = [];

async function startEmbedded(): Promise<Embedded> {
  const lite = await openEmptyPglite();
  const server = new PGLiteSocketServer({
    db: lite,
    host: '127.0.0.1',
    port: 0,
    maxConnections: 4,
  });
  await server.start();
  return { lite, url: `postgres://postgres@${server.getServerConn()}/postgres` };
}

async function borrowEmbedded(): Promise<TestDatabase> {
  const embedded = idle.pop() ?? (await startEmbedded());
  return {
    url: embedded.url,
    pool: 1,
    async drop() {
      // Once a test's clock is set back, the timer of the next flush would fire without end.
      await embedded.lite.exec(
        'DROP SCHEMA IF EXISTS identity, attendance CASCADE; SELECT pg_stat_force_next_flush()',
      );
      idle.push(embedded);
    },
  };
}

async function createOnServer(serverUrl: string): Promise<TestDatabase> {
  async function administer(statement: string): Promise<void> {
    const client = new pg.Client(serverUrl);
    await client.connect();
    await client.query(statement).finally(() => client.end());
  }
  const name = `muster_test_${randomUUID().replaceAll('-', '')}`;
  await administer(`CREATE DATABASE ${name}`);
  const url = new URL(serverUrl);
  url.pathname = `/${name}`;
  return { url: url.href, pool: 8, drop: () => administer(`DROP DATABASE ${name} WITH (FORCE)`) };
}

/** An empty database for one service: on the test server if there is one, else embedded. */
export function createTestDatabase(): Promise<TestDatabase> {
  return testServers ? createOnServer(testServers.databaseUrl) : borrowEmbedded();
}
