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

/** `appUrl` stands in for the app that a queued logout is for. */
export async function openDatabase(recording, expected, appUrl) {
  const muster = await install(expected);
  const dump = recording.read('database.sql').toString();
  const client = new pg.Client(muster.env.DATABASE_URL);
  await client.connect();
  await client.query(dump.replaceAll(expected.logout.uri, appUrl)).finally(() => client.end());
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
  const muster = await install(expected, { fromTemplate: true });
  await muster.command(['restore', recording.path('backup.bin')]);
  return muster;
}
