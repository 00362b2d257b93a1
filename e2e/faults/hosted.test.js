// The URLs that hosted databases hand out, against servers with a private CA.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { chmod, chown, readFile, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { promisify } from 'node:util';
import { createInstallation, privateRedis } from '@muster/test-kit';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { owner, startPostgres } from './postgres.js';

let muster, postgres, redis, redisGateway, ca;
const serverNames = [];

beforeAll(async () => {
  muster = await createInstallation({ embedded: true, env: { MUSTER_MASTER_KEY: 'k'.repeat(32) } });
  await chmod(muster.folder, 0o755);
  const [key, cert] = [join(muster.folder, 'key.pem'), join(muster.folder, 'ca.pem')];
  await promisify(execFile)('openssl', [
    ...'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1'.split(' '),
    ...['-subj', '/CN=sample', '-addext', 'subjectAltName=DNS:localhost'],
    ...['-keyout', key, '-out', cert],
  ]);
  ca = encodeURIComponent(cert);
  if (owner) await chown(key, owner.uid, owner.gid);

  postgres = await startPostgres(join(muster.folder, 'postgres'));
  await postgres.query("ALTER ROLE muster PASSWORD 'sample'");
  await postgres.query(`ALTER SYSTEM SET ssl_key_file = '${key}'`);
  await postgres.query(`ALTER SYSTEM SET ssl_cert_file = '${cert}'`);
  await postgres.query('ALTER SYSTEM SET ssl = on');
  await postgres.crash();
  const onlyTls = 'hostssl all all 127.0.0.1/32 scram-sha-256\n';
  await writeFile(join(muster.folder, 'postgres/pg_hba.conf'), onlyTls);
  await postgres.start();

  redis = await privateRedis();
  const pair = { key: await readFile(key), cert: await readFile(cert) };
  redisGateway = createServer(pair, (socket) => {
    serverNames.push(socket.servername);
    const inner = connect(new URL(redis.url).port, '127.0.0.1');
    for (const each of [socket, inner]) each.on('error', () => each.destroy());
    socket.pipe(inner).pipe(socket);
  });
  await once(redisGateway.listen(0, '127.0.0.1'), 'listening');
});
afterAll(async () => {
  redisGateway.close();
  await Promise.all([postgres.crash(), redis.stop()]);
  await muster.dispose();
});

const databaseAt = (host, query) =>
  `postgresql://muster:sample@${host}:${postgres.port}/postgres${query.replace('CA', ca)}`;
const redisAt = (start, query) =>
  `${start}:${redisGateway.address().port}${query.replace('CA', ca)}`;

const WORKS = /^ok/;
const NAME_THE_CA = /^FAIL.*Add sslrootcert=.*sslmode=no-verify/;

it.each([
  ['localhost', '?sslmode=require', NAME_THE_CA],
  ['localhost', '?sslmode=verify-full&sslrootcert=system', NAME_THE_CA],
  ['localhost', '?sslmode=require&sslrootcert=CA&channel_binding=require', WORKS],
  ['localhost', '?sslmode=require&sslrootcert=nowhere.pem', /^FAIL.*Check the path/],
  ['127.0.0.1', '?sslmode=require&sslrootcert=CA', /^FAIL.*sslmode=verify-ca/],
  ['127.0.0.1', '?sslmode=verify-ca&sslrootcert=CA', WORKS],
  ['127.0.0.1', '?sslmode=no-verify', WORKS],
])('both servers on %s with %s', async (host, query, expected) => {
  const { stdout, stderr } = await muster.run(['doctor', '--without', 'attendance', 'portal'], {
    DATABASE_URL: databaseAt(host, query),
    REDIS_URL: redisAt(`rediss://${host}`, query),
  });
  const lines = stdout.split('\n').filter((line) => /^\w+ +(identity database|Redis) /.test(line));
  expect(lines).toEqual([expect.stringMatching(expected), expect.stringMatching(expected)]);
  expect(stderr).not.toContain('WARNING');
});

it('a start says what to add to a URL without TLS', async () => {
  const DATABASE_URL = databaseAt('localhost', '?sslmode=require&sslrootcert=CA');
  const start = async (env) => (await muster.run(['serve', 'idp'], env)).stderr;
  expect(await start({ DATABASE_URL: databaseAt('localhost', '') })).toMatch(
    /^Cannot open the identity database: .*Add sslmode=require to the URL\.$/m,
  );
  expect(await start({ DATABASE_URL, REDIS_URL: redisAt('redis://localhost', '') })).toMatch(
    /^Cannot reach Redis at REDIS_URL: .*use rediss:\/\//m,
  );
});

it('Muster runs over TLS, and names the host to Redis on every connection', async () => {
  serverNames.length = 0;
  const launcher = await muster.start([], {
    DATABASE_URL: databaseAt('localhost', '?sslmode=require&sslrootcert=CA'),
    REDIS_URL: redisAt('rediss://localhost', '?sslrootcert=CA'),
  });
  expect(new Set(serverNames)).toEqual(new Set(['localhost']));
  expect(await launcher.stop()).toMatchObject({ status: 0 });
});
