import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { freePorts } from '@muster/test-kit';
import pg from 'pg';
import { owner, urlAt } from './postgres.js';
import { until } from './until.js';

/** With PgBouncer's own defaults, but for the settings that are given. */
export async function startPgBouncer(folder, postgres, settings = {}) {
  const port = await freePorts();
  const all = {
    listen_addr: '127.0.0.1',
    listen_port: port,
    unix_socket_dir: '',
    auth_type: 'any',
    ...settings,
  };
  const lines = [
    '[databases]',
    `postgres = host=127.0.0.1 port=${postgres.port} user=muster`,
    '[pgbouncer]',
    ...Object.entries(all).map((pair) => pair.join(' = ')),
  ];
  await mkdir(folder);
  await writeFile(join(folder, 'pgbouncer.ini'), `${lines.join('\n')}\n`);
  const server = spawn('/usr/sbin/pgbouncer', ['pgbouncer.ini'], {
    ...owner,
    cwd: folder,
    stdio: 'ignore',
  });
  const exited = once(server, 'exit');
  await until(async () => {
    const client = new pg.Client(urlAt(port));
    await client.connect();
    await client.end();
  });
  return { url: urlAt(port), kill: () => (server.kill('SIGKILL'), exited) };
}
