import { setTimeout as sleep } from 'node:timers/promises';
import { SERVICE_CONNECTION } from '@muster/service-kit/database';
import type { Config } from '../config.ts';
import { findLauncher } from '../data-folder/control.ts';
import { embeddedDatabases, existingDatabases, serverUrlOf } from '../data-folder/databases.ts';
import { lockDataFolder } from '../data-folder/lock.ts';
import { Failure } from '../failure.ts';
import { withDatabases, type Database } from './connect.ts';

async function holdingFolder<Result>(config: Config, work: () => Promise<Result>): Promise<Result> {
  const lock = await lockDataFolder(config.dataDir);
  return work().finally(lock.release);
}

/** For reading, whether Muster runs or not. A running launcher gives a snapshot of its embedded databases. */
export async function readingDatabases<Result>(
  config: Config,
  work: (databases: Database[]) => Promise<Result>,
): Promise<Result> {
  const names = existingDatabases(config);
  const read = (dataDir: string): Promise<Result> =>
    withDatabases({ ...config, dataDir }, names, work);
  if (names.every((name) => serverUrlOf(config, name))) return read(config.dataDir);

  const launcher = await findLauncher(config.dataDir);
  if (!launcher) return holdingFolder(config, () => read(config.dataDir));
  return launcher.ask('snapshot').then(read).finally(launcher.close);
}

/** Keeps `muster start` away from the data during `work`. One that runs is paused, and resumed. */
export async function whileStopped<Result>(
  config: Config,
  work: () => Promise<Result>,
): Promise<Result> {
  const launcher = await findLauncher(config.dataDir);
  if (!launcher) {
    const needsFolder = embeddedDatabases(config).length > 0 || !config.masterKey;
    return needsFolder ? holdingFolder(config, work) : work();
  }
  try {
    await launcher.ask('pause');
    const result = await work().catch(async (error: unknown) => {
      // Why the work failed matters more than whether Muster started again.
      await launcher.ask('resume').catch(() => {});
      throw error;
    });
    await launcher.ask('resume');
    return result;
  } finally {
    launcher.close();
  }
}

/** Services that were started one by one cannot be paused from here. */
export async function refuseWhileInUse(db: Database): Promise<void> {
  // The connections of a service that has just stopped take a moment to go.
  for (let tries = 0; tries < 20; tries++) {
    const { rows } = await db.query(
      'SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND application_name = $1',
      [SERVICE_CONNECTION],
    );
    if (rows.length === 0) return;
    await sleep(100);
  }
  throw new Failure(`A service or worker is using the ${db.name} database. Stop them all first.`);
}
