import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { applyMigrations, listMigrations } from '@muster/service-kit/database';
import pg from 'pg';
import { schemaFolderOf } from '../services.ts';
import type { Database } from '../storage/connect.ts';
import type { Batch, Header } from './file.ts';
import { listTables } from './tables.ts';

export interface Loader {
  load(batch: Batch): Promise<void>;
  /** Checks every reference, and brings the data up to this version of Muster. */
  finish(): Promise<void>;
}

export function migrationsOf(name: Database['name']): URL {
  return new URL('migrations/', schemaFolderOf(name));
}

/** Pairs of statements that drop each trigger and foreign key, and create it again. */
const RULES = `
  SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS lift,
         format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname,
                pg_get_constraintdef(oid)) AS impose
  FROM pg_constraint WHERE contype = 'f' AND connamespace = to_regnamespace($1)
  UNION ALL
  SELECT format('ALTER TABLE %s DISABLE TRIGGER USER', oid::regclass),
         format('ALTER TABLE %s ENABLE TRIGGER USER', oid::regclass)
  FROM pg_class WHERE relkind = 'r' AND relhastriggers AND relnamespace = to_regnamespace($1)`;

/**
 * Rebuilds the schema as it was at the time of the backup, empty, inside the caller's transaction.
 * It takes no more than the rights of the database's owner.
 */
export async function beginLoading(
  db: Database,
  { migrations, sequences }: Omit<Header['databases'][number], 'name'>,
): Promise<Loader> {
  const folder = migrationsOf(db.name);
  await db.query(`DROP SCHEMA IF EXISTS ${db.name} CASCADE`);
  await applyMigrations(db, db.name, folder, migrations);

  const { rows: rules } = await db.query<{ lift: string; impose: string }>(RULES, [db.name]);
  for (const { lift } of rules) await db.query(lift);
  const tables = await listTables(db);
  // A migration may have put rows in, and the backup has those too.
  for (const table of tables.keys()) await db.query(`DELETE FROM ${pg.escapeIdentifier(table)}`);

  return {
    async load({ table, columns, rows }) {
      const types = new Map(tables.get(table)?.map(({ name, type }) => [name, type]));
      const values = columns.map((name, index) => `(item ->> ${index})::${types.get(name)}`);
      await db.query(
        `INSERT INTO ${pg.escapeIdentifier(table)} (${columns.map(pg.escapeIdentifier).join()})
         OVERRIDING SYSTEM VALUE
         SELECT ${values.join()} FROM jsonb_array_elements($1::text::jsonb) AS item`,
        [JSON.stringify(rows)],
      );
    },
    async finish() {
      await db.query('SET CONSTRAINTS ALL IMMEDIATE');
      for (const { impose } of rules) await db.query(impose);
      for (const [name, last] of Object.entries(sequences)) {
        await db.query('SELECT setval(quote_ident($1), $2::text::bigint)', [name, last]);
      }
      await applyMigrations(db, db.name, folder, await listMigrations(folder));
      const lastStep = new URL('after-restore.sql', schemaFolderOf(db.name));
      if (existsSync(lastStep)) await db.query(await readFile(lastStep, 'utf8'));
    },
  };
}
