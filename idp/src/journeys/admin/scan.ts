import type { Tx } from '../../runtime.ts';

/** SQL with a `?` for each of its values. */
export type Clause = [sql: string, ...values: unknown[]];

/** A test on another table, which is best written one way for each row and another for all. */
export type Filter = Clause | { eachRow: string; allRows: string; value: unknown };

interface Scan {
  /** The table's name, and the alias by which the clauses know it. */
  table: string;
  alias: string;
  /** An index must give this order. */
  order: string;
  /** Which rows are in the list at all, and behind the cursor. */
  range: Clause;
  filters: Filter[];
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
  const { table, alias, order, range, filters, most } = list;
  const values = [range, ...filters].flatMap((one) =>
    'value' in one ? [one.value] : one.slice(1),
  );
  const tests = (way: 'eachRow' | 'allRows'): string =>
    filters.map((one) => ('value' in one ? one[way] : one[0])).join(' AND ') || 'true';
  const rows = `FROM ${table} ${alias} WHERE ${range[0]}`;

  async function run(query: string, ...more: unknown[]): Promise<string[]> {
    let count = 0;
    const text = `${query} ORDER BY ${order} LIMIT ?`.replaceAll('?', () => `$${++count}`);
    return (await sql.query<{ id: string }>(text, [...more, most])).map(({ id }) => id);
  }

  const scanned = await run(
    `SELECT id FROM (SELECT * ${rows} ORDER BY ${order} LIMIT ?) ${alias} WHERE ${tests('eachRow')}`,
    ...values.toSpliced(
      range.length - 1,
      0,
      Math.min(most * PAGES_TRIED, Math.max(most, MOST_SCANNED)),
    ),
  );
  if (scanned.length === most || filters.length === 0) return scanned;
  const columns = order.replaceAll(' DESC', '');
  return run(
    `WITH found AS MATERIALIZED (SELECT ${columns} ${rows} AND ${tests('allRows')})
     SELECT id FROM found`,
    ...values,
  );
}

/** Rows in the order of their ids in a list. */
export function inOrderOf<Row extends { id: string }>(ids: string[], rows: Row[]): Row[] {
  const byId = new Map(rows.map((row) => [row.id, row]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}
