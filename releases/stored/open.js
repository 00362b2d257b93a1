// Puts what a release stored where today's build finds it. Each gives an installation not yet started.
import { execFileSync } from 'node:child_process';
import { mkdir } from 'node:fs/promises';
import pg from 'pg';
import { installMuster } from '../drive/muster.js';

/** Long enough for every queued job to be due, and for the last code to be an old one. */
const DOWNTIME_MS = 90_000;

async function install({ endedAt, masterKey }, options) {
  const muster = await installMuster({ env: { MUSTER_MASTER_KEY: masterKey }, ...options });
  muster.setClock(Date.parse(endedAt) + DOWNTIME_MS);
  return muster;
}

export async function openDatabase(recording, expected) {
  const muster = await install(expected);
  const client = new pg.Client(muster.env.DATABASE_URL);
  await client.connect();
  await client.query(recording.read('database.sql').toString()).finally(() => client.end());
  return muster;
}

export async function openDataFolder(recording, expected) {
  const muster = await install(expected, { embedded: true });
  const folder = muster.env.MUSTER_DATA_DIR;
  await mkdir(folder, { mode: 0o700 });
  const input = recording.read('data-folder.tar');
  execFileSync('tar', ['-x', '--no-same-owner', '-f', '-', '-C', folder], { input });
  return muster;
}

export async function openBackup(recording, expected) {
  const muster = await install(expected);
  await muster.command(['restore', recording.path('backup.bin')]);
  return muster;
}
