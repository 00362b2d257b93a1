import { z } from 'zod';
import type { Core } from '../../core.ts';
import { parseFilter } from './filter.ts';
import { filterToSql } from './filter-sql.ts';
import { projection } from './projection.ts';
import type { ResourceStore } from './resource-store.ts';
import type { Document } from './schema.ts';

export const MOST_RESULTS = 500;

const paths = z
  .union([z.string().transform((text) => text.split(',').filter(Boolean)), z.array(z.string())])
  .refine((list) => list.length <= 200, 'Name at most 200 attributes.')
  .optional();

/** RFC 7644, section 3.4.2.4: a number that is out of range is taken as the nearest in range. */
const within = (least: number, most: number, usual: number) =>
  z.coerce
    .number()
    .int()
    .default(usual)
    .transform((number) => Math.min(Math.max(number, least), most));

export const searchSchema = z.object({
  attributes: paths,
  excludedAttributes: paths,
  filter: z.string().optional(),
  startIndex: within(1, 2 ** 31 - 1, 1),
  count: within(0, MOST_RESULTS, 100),
});

export const listResponse = (
  found: object[],
  totalResults = found.length,
  startIndex = 1,
): Document => ({
  schemas: ['urn:ietf:params:scim:api:messages:2.0:ListResponse'],
  totalResults,
  startIndex,
  itemsPerPage: found.length,
  Resources: found,
});

export async function search(
  { db }: Core,
  store: ResourceStore,
  { filter, startIndex, count, ...wanted }: z.output<typeof searchSchema>,
): Promise<Document> {
  const values: unknown[] = [];
  const condition = filter ? filterToSql(parseFilter(filter), store, values) : 'true';
  const { from, id, order } = store.search;
  // This kind of transaction prepares no statement, and no two filters need be alike.
  const [page] = await db.transaction((tx) =>
    tx.query<{ total: number; ids: string[] }>(
      `SELECT (SELECT count(*)::int FROM ${from} WHERE ${condition}) AS total,
              ARRAY(SELECT ${id}::text FROM ${from} WHERE ${condition}
                    ORDER BY ${order} OFFSET ${startIndex - 1} LIMIT ${count}) AS ids`,
      values,
    ),
  );
  const shown = projection(store.kind, wanted);
  const found = page?.ids.length ? await store.read(db, page.ids, shown) : [];
  return listResponse(found.map(shown.apply), page?.total, startIndex);
}
