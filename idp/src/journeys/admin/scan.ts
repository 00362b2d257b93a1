import type { Tx } from '../../runtime.ts';

/** An SQL condition. One on another table is best written one way for each row and another for all. */
export type Filter = string | { eachRow: string; allRows: string };

interface Scan {
  /** The table's name, and the alias by which the conditions know it. */
  table: string;
  alias: string;
  /** An index must give this order. */
  order: string;
  /** Which rows are in the list at all, and behind the cursor. */
  range: string;
  filters: Filter[];
  /** The parameters of `range` and `filters`. */
  values: unknown[];
  most: number;
}

/** A filter that fills a page from this many pages' worth of rows needs no index of its own. */
const PAGES_TRIED = 20;
const MOST_SCANNED = 1000;

/**
 * The ids of a page of a filtered list. Left to itself, the planner either scans the whole index
 * in search of a rare match or sorts every one of many. So a short index scan comes first, and
 * only a filter that has proved rare is looked up and sorted.
 */
export async function scan(sql: Tx, list: Scan): Promise<string[]> {
  const { table, alias, order, range, filters, values, most } = list;
  const tests = (way: 'eachRow' | 'allRows'): string =>
    filters.map((one) => (typeof one === 'string' ? one : one[way])).join(' AND ') || 'true';
  const rows = `FROM ${table} ${alias} WHERE ${range}`;

  async function run(query: string, ...more: unknown[]): Promise<string[]> {
    const all = [...values, ...more, most];
    const text = `${query} ORDER BY ${order} LIMIT $${all.length}`;
    return (await sql.query<{ id: string }>(text, all)).map(({ id }) => id);
  }

  const first = `SELECT * ${rows} ORDER BY ${order} LIMIT $${values.length + 1}`;
  const scanned = await run(
    `SELECT id FROM (${first}) ${alias} WHERE ${tests('eachRow')}`,
    Math.min(most * PAGES_TRIED, Math.max(most, MOST_SCANNED)),
  );
  if (scanned.length === most || filters.length === 0) return scanned;
  const columns = order.replaceAll(' DESC', '');
  return run(
    `WITH found AS MATERIALIZED (SELECT ${columns} ${rows} AND ${tests('allRows')})
     SELECT id FROM found`,
  );
}

/** Rows in the order of their ids in a list. */
export function inOrderOf<Row extends { id: string }>(ids: string[], rows: Row[]): Row[] {
  const byId = new Map(rows.map((row) => [row.id, row]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}
