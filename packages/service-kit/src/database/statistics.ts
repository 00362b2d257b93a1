import type { Sql } from './sql.ts';

/** Up to this many pages, reading a whole table is about as quick as using its index. */
const SMALL = 16;

const GROWN = `
  SELECT oid::regclass::text AS name FROM pg_class
  WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r'
    AND pg_relation_size(oid) / current_setting('block_size')::int > 2 * relpages + ${SMALL}`;

/**
 * Analyses the tables that have doubled, which makes every connection plan its statements anew.
 * Until then, one that was prepared while a table was small keeps reading all of it. Autovacuum
 * comes up to a minute late, and the embedded database has none.
 */
export async function analyseGrownTables(db: Sql): Promise<void> {
  for (const { name } of await db.query<{ name: string }>(GROWN)) {
    await db.execute(`ANALYZE (SKIP_LOCKED) ${name}`);
  }
}
