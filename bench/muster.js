// The built services on a database and a Redis prefix of their own, with the default limits and log.
import { createHash, randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Redis } from 'ioredis';
import pg from 'pg';
import { bearer } from './connection.js';
import { freePorts, startServer } from './processes.js';

/** With each one's distance from MUSTER_PORT. */
const SERVICES = {
  idp: ['idp', 1],
  attendance: ['attendance-service', 2],
  portal: ['portal', 0],
};

export const pathOf = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

async function deleteKeys(redisUrl, prefix) {
  const redis = new Redis(redisUrl);
  for await (const keys of redis.scanStream({ match: `${prefix}:*`, count: 1000 })) {
    if (keys.length > 0) await redis.del(keys);
  }
  redis.disconnect();
}

/**
 * Everything that it makes is handed to `defer`, to be undone. With `keep`, the database of that
 * name is used again, and stays.
 */
export async function openMuster({ databaseUrl, redisUrl, keep, profile, defer }) {
  const name = `muster_bench_${keep ?? randomUUID().slice(0, 8)}`;
  const server = new pg.Pool({ connectionString: databaseUrl, max: 1 });
  defer(() => server.end());

  async function createDatabase(database) {
    const quoted = pg.escapeIdentifier(database);
    const found = await server.query('SELECT FROM pg_database WHERE datname = $1', [database]);
    if (found.rowCount === 0) await server.query(`CREATE DATABASE ${quoted}`);
    if (!keep || database !== name)
      defer(() => server.query(`DROP DATABASE ${quoted} WITH (FORCE)`));
    const url = Object.assign(new URL(databaseUrl), { pathname: database }).href;
    const client = new pg.Client(url);
    await client.connect();
    defer(() => client.end());
    return { url, query: (text, values) => client.query(text, values) };
  }

  const db = await createDatabase(name);
  const folder = await mkdtemp(join(tmpdir(), 'muster-bench-'));
  defer(() => rm(folder, { recursive: true }));
  defer(() => deleteKeys(redisUrl, name));

  const port = await freePorts();
  const operatorToken = randomUUID();
  const env = {
    NODE_ENV: 'production',
    NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE,
    // Production differs only in refusing to start without TLS and a mail server.
    MUSTER_ENV: 'trial',
    MUSTER_PORT: String(port),
    MUSTER_ISSUER: `http://127.0.0.1:${port + 1}`,
    MUSTER_PORTAL_URL: `http://127.0.0.1:${port}`,
    MUSTER_DATA_DIR: folder,
    // A kept database needs the same key again. It guards only sample data.
    MUSTER_MASTER_KEY: createHash('sha256').update(name).digest('hex'),
    MUSTER_OPERATOR_TOKEN: operatorToken,
    MUSTER_REDIS_PREFIX: name,
    DATABASE_URL: db.url,
    REDIS_URL: redisUrl,
  };

  const muster = {
    db,
    folder,
    defer,
    operatorToken,
    issuer: env.MUSTER_ISSUER,
    portalUrl: env.MUSTER_PORTAL_URL,
    createDatabase: (suffix) => createDatabase(`${name}_${suffix}`),

    async launch(label, options) {
      const started = await startServer({ log: join(folder, `${label}.log`), ...options });
      defer(started.stop);
      return started;
    },

    async start(...services) {
      for (const service of services) {
        const [workspace, offset] = SERVICES[service];
        const flags = profile
          ? ['--cpu-prof', `--cpu-prof-dir=${profile}`, `--cpu-prof-name=${service}.cpuprofile`]
          : [];
        const args = [...flags, pathOf(`${workspace}/dist/main.js`)];
        muster[service] = await muster.launch(service, { args, env, port: port + offset });
      }
    },

    async operator(service, path, json = {}) {
      const url = `http://127.0.0.1:${muster[service].port}/api/v1/operator/${path}`;
      const headers = { ...bearer(operatorToken), 'Content-Type': 'application/json' };
      const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(json) });
      const text = await response.text();
      if (!response.ok) throw new Error(`${url} answered ${response.status}: ${text}`);
    },

    /** The PostgreSQL processes that serve this database. */
    async backends() {
      const text = 'SELECT pid FROM pg_stat_activity WHERE starts_with(datname, $1)';
      return (await server.query(text, [name])).rows.map(({ pid }) => pid);
    },
  };
  return muster;
}
