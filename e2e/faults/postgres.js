import { execFile, execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { chown, mkdir } from 'node:fs/promises';
import { promisify } from 'node:util';
import { freePorts } from '@muster/test-kit';
import pg from 'pg';

const VERSIONS = '/usr/lib/postgresql';
const BIN = `${VERSIONS}/${Math.max(...readdirSync(VERSIONS).map(Number))}/bin`;
const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
// PostgreSQL refuses to run as root.
export const owner = process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;

const run = (program, ...args) =>
  promisify(execFile)(`${BIN}/${program}`, args, { ...owner, cwd: '/' });

export const urlAt = (port) => `postgres://muster@127.0.0.1:${port}/postgres`;

/** A running server of its own in a new folder: an empty one, or a standby of another. */
export async function startPostgres(folder, primary, walFolder) {
  for (const each of walFolder ? [folder, walFolder] : [folder]) {
    await mkdir(each, { mode: 0o700 });
    if (owner) await chown(each, owner.uid, owner.gid);
  }
  const common = ['--pgdata', folder, '--no-sync', ...(walFolder ? ['--waldir', walFolder] : [])];
  if (primary) await run('pg_basebackup', ...common, '-R', '-c', 'fast', '-d', urlAt(primary.port));
  else await run('initdb', ...common, '-U', 'muster', '--auth=trust', '--encoding=UTF8');

  const port = await freePorts();
  const control = (...args) => run('pg_ctl', ...args, '--pgdata', folder, '--timeout=120');
  // Only processes crash here, never the machine, so nothing needs to reach the disk.
  const options = `-p ${port} -h 127.0.0.1 -k '' -c fsync=off`;
  const start = () => control('start', '--log', `${folder}/server.log`, '--options', options);
  await start();

  async function query(text, values) {
    const client = new pg.Client(urlAt(port));
    await client.connect();
    return (await client.query(text, values).finally(() => client.end())).rows;
  }

  return {
    port,
    query,
    start,
    /** With no checkpoint, so the next start has to recover. */
    crash: () => control('stop', '--mode=immediate'),
    promote: () => control('promote'),
    async set(name, value) {
      await query(`ALTER SYSTEM SET ${name} = '${value}'`);
      await control('reload');
    },
  };
}
