import { cannotOpen, connectSession, type Connection } from '@muster/service-kit/database';
import type { Config } from '../config.ts';
import { folderOf, openEmbedded, serverUrlOf } from '../data-folder/databases.ts';
import { Failure } from '../failure.ts';
import type { DatabaseName } from '../services.ts';

export interface Database extends Connection {
  name: DatabaseName;
  close(): Promise<void>;
}

export async function connectToServer(url: string, name: DatabaseName): Promise<Database> {
  const { client } = await connectSession(url).catch((error: unknown) => {
    throw new Failure(cannotOpen(name, error));
  });
  return { name, query: (text, values) => client.query(text, values), close: () => client.end() };
}

async function openFolder(dataDir: string, name: DatabaseName): Promise<Database> {
  const db = await openEmbedded(folderOf(dataDir, name));
  return {
    name,
    query: async <Row>(text: string, values?: unknown[]) =>
      values ? db.query<Row>(text, values) : { rows: (await db.exec(text))[0]?.rows as Row[] },
    close: () => db.close(),
  };
}

/** A session of one service's database. No other process may have an embedded one open. */
export async function connectDatabase(config: Config, name: DatabaseName): Promise<Database> {
  const url = serverUrlOf(config, name);
  const db = await (url ? connectToServer(url, name) : openFolder(config.dataDir, name));
  await db.query(
    `SET search_path TO ${name}; SET TIME ZONE 'UTC'; SET DateStyle TO ISO;
     SET IntervalStyle TO iso_8601; SET extra_float_digits TO 3; SET statement_timeout TO 0`,
  );
  return db;
}

/** Closing a session rolls back what `work` has not committed. */
export async function withDatabases<Result>(
  config: Config,
  names: DatabaseName[],
  work: (databases: Database[]) => Promise<Result>,
): Promise<Result> {
  const databases: Database[] = [];
  try {
    for (const name of names) databases.push(await connectDatabase(config, name));
    return await work(databases);
  } finally {
    for (const db of databases) await db.close();
  }
}

export async function hasTable(db: Connection, table: string): Promise<boolean> {
  const { rows } = await db.query('SELECT 1 WHERE to_regclass($1) IS NOT NULL', [table]);
  return rows.length > 0;
}
