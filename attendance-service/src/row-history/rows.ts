import type { Sql } from '@muster/service-kit/database';
import type { Row } from './history.ts';
import type { TrackedTable } from './tables.ts';

export const ROWS_A_BATCH = 1000;

/** A key as a JSON object, from which `jsonb_populate_record` makes values of the right types. */
const keyObject = ({ key: columns }: TrackedTable, key: unknown[]): Row =>
  Object.fromEntries(columns.map((column, index) => [column, key[index]]));

const keyColumns = ({ key }: TrackedTable, alias: string): string =>
  key.map((column) => `${alias}.${column}`).join();

async function select(
  sql: Sql,
  table: TrackedTable,
  rest: string,
  values: unknown[],
): Promise<Row[]> {
  const rows = await sql.query<{ row: Row }>(
    `SELECT to_jsonb(t) AS row FROM ${table.name} t ${rest}`,
    values,
  );
  return rows.map(({ row }) => row);
}

/** The rows that follow a key, or the first ones. */
export function readRowsAfter(sql: Sql, table: TrackedTable, after?: unknown[]): Promise<Row[]> {
  const columns = keyColumns(table, 't');
  const page = `ORDER BY ${columns} LIMIT ${ROWS_A_BATCH}`;
  if (!after) return select(sql, table, page, []);
  const last = `SELECT ${keyColumns(table, 'k')} FROM jsonb_populate_record(NULL::${table.name}, $1::jsonb) k`;
  return select(sql, table, `WHERE (${columns}) > (${last}) ${page}`, [
    JSON.stringify(keyObject(table, after)),
  ]);
}

export const readRowsOf = (sql: Sql, table: TrackedTable, owners: string[]): Promise<Row[]> =>
  select(sql, table, `WHERE t.${table.key[0]} = ANY ($1)`, [owners]);

/** How many rows have each key. */
export async function countRows(
  sql: Sql,
  table: TrackedTable,
  keys: unknown[][],
): Promise<number[]> {
  const rows = await sql.query<{ count: number }>(
    `SELECT (SELECT count(*)::int FROM ${table.name} t
             WHERE (${keyColumns(table, 't')}) = (${keyColumns(table, 'k')})) AS count
     FROM jsonb_populate_recordset(NULL::${table.name}, $1::jsonb) WITH ORDINALITY k
     ORDER BY k.ordinality`,
    [JSON.stringify(keys.map((key) => keyObject(table, key)))],
  );
  return rows.map(({ count }) => count);
}
