import { Failure } from '../failure.ts';
import type { Database } from '../storage/connect.ts';
import { openDataKeys, storeDataKeys } from '../storage/data-keys.ts';
import { cutShort, markFinished, markUnfinished } from '../storage/unfinished-restore.ts';
import type { Backup } from './file.ts';
import { beginLoading, type Loader } from './load-database.ts';

interface Replacing {
  /** For whoever finds the restore unfinished. */
  file: string;
  /** One of these protects the backup's data. */
  keys: string[];
  /** Protects it from now on. */
  masterKey: string;
}

/** Nothing is committed before the whole file has been read. */
export async function replaceDatabases(
  databases: Database[],
  { header, batches }: Backup,
  { file, keys, masterKey }: Replacing,
): Promise<void> {
  const [identity, attendance] = databases;
  if (identity?.name !== 'identity' || !attendance) throw new Error('Give both, identity first.');

  const loaders = new Map<string, Loader>();
  for (const db of databases) {
    const saved = header.databases.find(({ name }) => name === db.name);
    await db.query('BEGIN');
    loaders.set(db.name, await beginLoading(db, saved ?? { migrations: [], sequences: {} }));
  }
  for await (const batch of batches) await loaders.get(batch.database)?.load(batch);
  for (const db of databases) {
    await loaders.get(db.name)?.finish();
    await storeDataKeys(db, await openDataKeys(db, keys), masterKey);
  }

  await markUnfinished(identity, file);
  try {
    await identity.query('COMMIT');
    await attendance.query('COMMIT');
    await markFinished(identity);
  } catch (error) {
    throw new Failure(`${(error as Error).message}\n${cutShort(file)}`);
  }
  // Without statistics, the first queries on large tables would scan them.
  for (const db of databases) await db.query('ANALYZE');
}
