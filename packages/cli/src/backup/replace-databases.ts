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

async function commit(databases: Database[], file: string): Promise<void> {
  const [first, second] = databases;
  if (!first || !second) {
    await first?.query('COMMIT');
    return;
  }
  if (first.name !== 'identity') throw new Error('Give the identity database first.');
  await markUnfinished(first, file);
  try {
    await first.query('COMMIT');
    await second.query('COMMIT');
    await markFinished(first);
  } catch (error) {
    throw new Failure(`${(error as Error).message}\n${cutShort(file)}`);
  }
}

/**
 * Nothing is committed before the whole file has been read. A database that the backup does not
 * hold is left as it is.
 */
export async function replaceDatabases(
  all: Database[],
  { header, batches }: Backup,
  { file, keys, masterKey }: Replacing,
): Promise<void> {
  const loaders = new Map<string, Loader>();
  for (const db of all) {
    const saved = header.databases.find(({ name }) => name === db.name);
    if (!saved) continue;
    await db.query('BEGIN');
    loaders.set(db.name, await beginLoading(db, saved));
  }
  const databases = all.filter(({ name }) => loaders.has(name));
  for await (const batch of batches) await loaders.get(batch.database)?.load(batch);
  for (const db of databases) {
    await loaders.get(db.name)?.finish();
    await storeDataKeys(db, await openDataKeys(db, keys), masterKey);
  }

  await commit(databases, file);
  // Without statistics, the first queries on large tables would scan them.
  for (const db of databases) await db.query('ANALYZE');
}
