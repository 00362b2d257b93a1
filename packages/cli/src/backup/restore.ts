import { resolve } from 'node:path';
import { checkProduction } from '@muster/service-kit/config';
import { listMigrations } from '@muster/service-kit/database';
import type { Config } from '../config.ts';
import { isLaunched } from '../data-folder/control.ts';
import { createDatabases, embeddedDatabases } from '../data-folder/databases.ts';
import { ensureSecrets, knownMasterKeys } from '../data-folder/secrets.ts';
import { Failure } from '../failure.ts';
import { DATABASE_NAMES } from '../services.ts';
import { readingDatabases, refuseWhileInUse, whileStopped } from '../storage/access.ts';
import { hasTable, withDatabases, type Database } from '../storage/connect.ts';
import { unfinishedRestore } from '../storage/unfinished-restore.ts';
import { fromNewerMuster, readBackup, type Header } from './file.ts';
import { migrationsOf } from './load-database.ts';
import { replaceDatabases } from './replace-databases.ts';

/** A Muster that has only been started has no row in these. */
const DATA_TABLES = { identity: ['people', 'apps'], attendance: ['people', 'sites'] };

async function refuseToReplace(databases: Database[]): Promise<void> {
  for (const db of databases) {
    // Whoever began that restore has already agreed to replace the data.
    if (db.name === 'identity' && (await unfinishedRestore(db))) return;
    for (const table of DATA_TABLES[db.name]) {
      if (!(await hasTable(db, table))) continue;
      if ((await db.query(`SELECT 1 FROM ${table} LIMIT 1`)).rows.length === 0) continue;
      throw new Failure(
        `The ${db.name} database holds ${table}. Add --replace to lose what it holds now.`,
      );
    }
  }
}

async function refuseNewer(file: string, { databases }: Header): Promise<void> {
  for (const { name, migrations } of databases) {
    const known = await listMigrations(migrationsOf(name));
    if (migrations.some((migration) => !known.includes(migration))) throw fromNewerMuster(file);
  }
}

/** Checks that the file may replace the data, and replaces it while Muster is stopped. */
export async function restore(config: Config, file: string, replace: boolean): Promise<Header> {
  checkProduction(config, ['idp', 'attendance']);
  const keys = await knownMasterKeys(config);
  const backup = await readBackup(file, keys);
  await refuseNewer(file, backup.header);
  // A refusal is no reason to interrupt a Muster that runs.
  if (!replace && (await isLaunched(config.dataDir))) {
    await readingDatabases(config, refuseToReplace);
  }

  await whileStopped(config, async () => {
    await createDatabases(config.dataDir, embeddedDatabases(config));
    await withDatabases(config, DATABASE_NAMES, async (databases) => {
      for (const db of databases) await refuseWhileInUse(db);
      if (!replace) await refuseToReplace(databases);
      const masterKey = config.masterKey ?? (await ensureSecrets(config)).masterKey;
      await replaceDatabases(databases, backup, { file: resolve(file), keys, masterKey });
    });
  });
  return backup.header;
}
