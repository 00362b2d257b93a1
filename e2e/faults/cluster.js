import { randomUUID } from 'node:crypto';
import { chmod, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInstallation, freePorts, smtpMailbox } from '@muster/test-kit';
import { HOSTS, startNginx } from '../installs/nginx.ts';
import { mountDisk } from './disk.js';
import { endpoint } from './endpoint.js';
import { startPostgres, urlAt } from './postgres.js';
import { PASSWORD, PRIMARY_NAME, SENTINEL_PASSWORD, startRedis, startSentinel } from './redis.js';
import { startTcpProxy } from './tcp-proxy.js';

const LOCAL = '127.0.0.1';
const OFFSET = { portal: 0, idp: 1, attendance: 2 };

/** One `muster serve`, which keeps its ports when it is started again. */
async function defineProcess(host, service, role) {
  const [first, metricsFirst] = [await freePorts(), await freePorts()];
  const port = first + OFFSET[service];
  const scrape = endpoint(`http://${LOCAL}:${metricsFirst + OFFSET[service]}`);
  const ports = { MUSTER_PORT: String(first), MUSTER_METRICS_PORT: String(metricsFirst) };
  let running;
  return {
    name: `${service} ${role} on ${port}`,
    port,
    send: endpoint(`http://${LOCAL}:${port}`),
    start: () => (running = host.spawn(['serve', service, '--role', role], ports)),
    stop: (signal) => running?.stop(signal),
    log: () => running.output.stdout + running.output.stderr,
    /** The first sample whose line starts so. */
    async metric(start) {
      const lines = (await scrape('GET', '/metrics')).text.split('\n');
      return Number(
        lines
          .find((line) => line.startsWith(start))
          ?.split(' ')
          .at(-1),
      );
    },
  };
}

/**
 * Production settings on private servers. Muster's own connections to PostgreSQL, the mail server
 * and the issuer pass through TCP proxies; those of its users go straight to nginx.
 * @param atEnd Is given what must be run afterwards, last first.
 */
export async function startCluster(atEnd) {
  const host = await createInstallation({ embedded: true });
  atEnd(host.dispose);
  await chmod(host.folder, 0o755);
  const inFolder = (name) => join(host.folder, name);
  const ending = (part, how) => (atEnd(part[how]), part);
  const disk = ending(await mountDisk(inFolder('disk'), 200), 'unmount');
  const addPostgres = async (primary) => {
    // The log lies elsewhere, since a server that cannot write it just crashes.
    const data = primary ? inFolder(randomUUID()) : join(disk.folder, 'postgres');
    const server = await startPostgres(data, primary, inFolder(randomUUID()));
    atEnd(() => server.crash().catch(() => 'A test has stopped it.'));
    return server;
  };
  const addRedis = async (primary) =>
    ending(await startRedis(inFolder(randomUUID()), primary), 'kill');

  const [postgres, redis] = [await addPostgres(), await addRedis()];
  const sentinel = ending(await startSentinel(inFolder('sentinel'), redis), 'kill');
  const [smtpPort, tlsPort] = [await freePorts(), await freePorts()];
  const smtp = ending(await smtpMailbox(smtpPort), 'stop');
  const toDatabase = ending(await startTcpProxy(LOCAL, postgres.port), 'close');
  const toSmtp = ending(await startTcpProxy(LOCAL, smtpPort), 'close');
  const toIssuer = ending(await startTcpProxy(HOSTS.IDP_HOST, tlsPort), 'close');

  const define = (service, role = 'web') => defineProcess(host, service, role);
  const idps = [await define('idp'), await define('idp')];
  const attendances = [await define('attendance'), await define('attendance')];
  const workers = [await define('idp', 'worker'), await define('attendance', 'worker')];
  const portal = await define('portal');
  const processes = [...idps, ...attendances, ...workers, portal];

  const servers = (all) =>
    `'${all.map(({ port }) => `server ${LOCAL}:${port} fail_timeout=2s;`).join(' ')}'`;
  const proxied = {
    ...HOSTS,
    IDP_SERVERS: servers(idps),
    ATTENDANCE_SERVERS: servers(attendances),
    PORTAL_SERVERS: servers([portal]),
    OPERATOR_NETWORK: LOCAL,
  };
  const lines = Object.entries(proxied).map((pair) => pair.join('='));
  await writeFile(inFolder('settings.env'), lines.join('\n'));
  ending(await startNginx(host.folder, inFolder('settings.env'), tlsPort), 'stop');

  const env = {
    NODE_ENV: 'production',
    NODE_EXTRA_CA_CERTS: inFolder('fullchain.pem'),
    MUSTER_ISSUER: `https://${HOSTS.IDP_HOST}:${toIssuer.port}`,
    MUSTER_PORTAL_URL: `https://${HOSTS.PORTAL_HOST}:${tlsPort}`,
    MUSTER_ATTENDANCE_URL: `https://${HOSTS.ATTENDANCE_HOST}:${tlsPort}`,
    MUSTER_MASTER_KEY: randomUUID(),
    MUSTER_OPERATOR_TOKEN: randomUUID(),
    MUSTER_TRUSTED_PROXIES: LOCAL,
    MUSTER_LOG_LEVEL: 'warn',
    MUSTER_REDIS_PREFIX: 'muster',
    MUSTER_DRAIN_SECONDS: '1',
    DATABASE_URL: urlAt(toDatabase.port),
    REDIS_URL: `redis://:${PASSWORD}@${PRIMARY_NAME}`,
    // The first of them is down throughout.
    REDIS_SENTINELS: `${LOCAL}:${smtpPort + 1},${LOCAL}:${sentinel.port}`,
    REDIS_SENTINEL_PASSWORD: SENTINEL_PASSWORD,
    SMTP_URL: `smtp://${LOCAL}:${toSmtp.port}`,
  };
  Object.assign(host.env, env);
  // All at once on an empty database, so they race for the migrations and the first keys.
  for (const each of processes) {
    each.start();
    atEnd(() => each.stop('SIGKILL'));
  }

  const ca = await readFile(inFolder('fullchain.pem'));
  return {
    ...{ idps, attendances, workers, portal, processes },
    disk,
    ...{ postgres, addPostgres, redis, addRedis, sentinel, smtp, toDatabase, toSmtp, toIssuer },
    idp: endpoint(`https://${HOSTS.IDP_HOST}:${tlsPort}`, ca),
    attendance: endpoint(env.MUSTER_ATTENDANCE_URL, ca),
    operator: { authorization: `Bearer ${env.MUSTER_OPERATOR_TOKEN}` },
    cli: host.run,
  };
}
