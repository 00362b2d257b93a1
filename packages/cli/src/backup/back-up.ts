import { existsSync, statSync } from 'node:fs';
import pg from 'pg';
import type { Config } from '../config.ts';
import { requireMasterKey } from '../data-folder/secrets.ts';
import { Failure } from '../failure.ts';
import type { DatabaseName } from '../services.ts';
import { readingDatabases } from '../storage/access.ts';
import { hasTable, type Database } from '../storage/connect.ts';
import { openDataKeys } from '../storage/data-keys.ts';
import { refuseUnfinished } from '../storage/unfinished-restore.ts';
import { FORMAT_VERSION, looksLikeBackup, writeBackup, type Batch, type Header } from './file.ts';
import { refuseMissing } from './missing.ts';
import { listTables } from './tables.ts';

const BATCH_ROWS = 1000;

async function describe(db: Database): Promise<Header['databases'][number]> {
  const applied = await db.query<{ name: string }>('SELECT name FROM _migrations ORDER BY name');
  const sequences = await db.query<{ name: string; last: string }>(
    `SELECT sequencename AS name, last_value::text AS last FROM pg_sequences
     WHERE schemaname = $1 AND last_value IS NOT NULL`,
    [db.name],
  );
  return {
    name: db.name,
    migrations: applied.rows.map(({ name }) => name),
    sequences: Object.fromEntries(sequences.rows.map(({ name, last }) => [name, last])),
  };
}

async function* batchesOf(db: Database): AsyncGenerator<Batch> {
  for (const [table, described] of await listTables(db)) {
    const columns = described.map(({ name }) => name);
    const values = columns.map((name) => `${pg.escapeIdentifier(name)}::text`);
    await db.query(
      `DECLARE dump NO SCROLL CURSOR FOR
       SELECT to_json(ARRAY[${values.join()}]) AS row FROM ${pg.escapeIdentifier(table)}`,
    );
    for (;;) {
      const { rows } = await db.query<{ row: string[] }>(`FETCH ${BATCH_ROWS} FROM dump`);
      if (rows.length === 0) break;
      yield { database: db.name, table, columns, rows: rows.map(({ row }) => row) };
    }
    await db.query('CLOSE dump');
  }
}

/** Writes every table to the file, and gives the number of rows and the databases they are from. */
export async function backUp(
  config: Config,
  file: string,
): Promise<{ rows: number; names: DatabaseName[] }> {
  const masterKey = await requireMasterKey(config);
  if (existsSync(file) && statSync(file).size > 0 && !(await looksLikeBackup(file))) {
    throw new Failure(`${file} exists and is not a backup. Choose another name.`);
  }
  return readingDatabases(config, async (all) => {
    const databases: Database[] = [];
    const header: Header = {
      version: FORMAT_VERSION,
      createdAt: new Date().toISOString(),
      databases: [],
    };
    // The attendance snapshot is taken first, so the identity snapshot has everyone whom it names.
    for (const db of all.toReversed()) {
      await db.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
      if (!(await hasTable(db, '_migrations'))) continue;
      if (db.name === 'identity') await refuseUnfinished(db);
      // Under any other key, the backup could be restored but not used.
      await openDataKeys(db, [masterKey]);
      header.databases.push(await describe(db));
      databases.push(db);
    }
    await refuseMissing(config, databases);

    let count = 0;
    async function* batches(): AsyncGenerator<Batch> {
      for (const db of databases) {
        for await (const batch of batchesOf(db)) {
          count += batch.rows.length;
          yield batch;
        }
      }
    }
    await writeBackup(file, masterKey, { header, batches: batches() });
    return { rows: count, names: databases.map(({ name }) => name) };
  });
}
