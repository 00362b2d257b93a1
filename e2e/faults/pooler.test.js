import { randomUUID } from 'node:crypto';
import { chmod } from 'node:fs/promises';
import { join } from 'node:path';
import { createInstallation, httpClient } from '@muster/test-kit';
import pg from 'pg';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { startPgBouncer } from './pgbouncer.js';
import { startPostgres, urlAt } from './postgres.js';
import { until } from './until.js';

const WITHOUT_PORTAL = ['--without', 'portal'];
const OPERATOR = randomUUID();
let muster, postgres;

beforeAll(async () => {
  const env = { MUSTER_OPERATOR_TOKEN: OPERATOR, MUSTER_LOG_LEVEL: 'warn' };
  muster = await createInstallation({ embedded: true, env });
  await chmod(muster.folder, 0o755);
  postgres = await startPostgres(join(muster.folder, 'postgres'));
});
afterAll(async () => {
  await postgres.crash();
  await muster.dispose();
});

async function behindPgBouncer(settings) {
  const pooler = await startPgBouncer(join(muster.folder, randomUUID()), postgres, settings);
  onTestFinished(pooler.kill);
  return { DATABASE_URL: pooler.url };
}

async function start(env) {
  const launcher = await muster.start(WITHOUT_PORTAL, env);
  onTestFinished(() => launcher.stop());
  return launcher;
}

/** Makes both services want every connection that they may have, until `full` has come true. */
async function crowd(full) {
  const holder = new pg.Client(urlAt(postgres.port));
  await holder.connect();
  await holder.query('BEGIN; LOCK TABLE identity.people, attendance.sites');
  const headers = { authorization: `Bearer ${OPERATOR}` };
  const answers = Array.from({ length: 12 }, () => [
    httpClient(muster.urls.idp).post('/api/v1/operator/setup-link', { headers }),
    httpClient(muster.urls.attendance).get('/api/v1/operator/site-keys', { headers }),
  ]).flat();
  await until(full).finally(() => holder.end());
  return (await Promise.all(answers)).map(({ status }) => status).filter((status) => status >= 300);
}

it("both services fit PgBouncer's default pool, with room for a backup", async () => {
  const env = await behindPgBouncer();
  const { output } = await start(env);
  const connections = "SELECT 1 FROM pg_stat_activity WHERE application_name LIKE 'muster%'";
  const failures = await crowd(async () =>
    expect((await postgres.query(connections)).length).toBeGreaterThanOrEqual(14),
  );
  expect(failures).toEqual([]);
  expect(await muster.run(['backup', 'pooled.backup'], env)).toMatchObject({ status: 0 });
  const doctor = await muster.run(['doctor', ...WITHOUT_PORTAL], env);
  expect(doctor.stdout).toMatch(/ok +connections +.*18.*pooler/);
  expect(doctor.status).toBe(0);
  expect(output.stdout).not.toContain('default_pool_size');

  const larger = await muster.run(['doctor'], { ...env, MUSTER_DATABASE_POOL: '10' });
  expect(larger.stdout).toMatch(/FAIL +connections +.*need 26.*room for 20.*default_pool_size/);
});

it('a pool that is too small fails no request, and the log and doctor name the cure', async () => {
  const env = await behindPgBouncer({ default_pool_size: 12 });
  const { output } = await start(env);
  const doctor = await muster.run(['doctor', ...WITHOUT_PORTAL], env);
  expect(doctor.stdout).toMatch(/FAIL .*MUSTER_DATABASE_POOL.*default_pool_size/);
  expect(await crowd(() => expect(output.stdout).toContain('default_pool_size'))).toEqual([]);
});

it('a start warns of a pooler that cannot hold even one service', async () => {
  const env = await behindPgBouncer({ default_pool_size: 12 });
  const launcher = await muster.start(['--without', 'portal', 'attendance'], {
    ...env,
    MUSTER_DATABASE_POOL: '12',
  });
  await launcher.stop();
  expect(launcher.output.stdout).toContain('default_pool_size');
});

it.each(['transaction', 'statement'])('%s mode is refused in one line', async (mode) => {
  const env = {
    ...(await behindPgBouncer({ pool_mode: mode })),
    MUSTER_MASTER_KEY: randomUUID(),
    // It is never reached.
    REDIS_URL: 'redis://127.0.0.1:1',
  };
  const cure = /^[^\n]*Set PgBouncer's pool_mode to session[^\n]*\n$/;
  for (const command of [['start'], ['serve', 'attendance'], ['backup', 'pooled.backup']]) {
    expect(await muster.run(command, env)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(cure),
    });
  }
  const { stdout } = await muster.run(['doctor'], env);
  expect(stdout).toMatch(/FAIL +identity database +.*pool_mode to session/);
});
