import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { z } from 'zod';
import type { ApiRequest, Resource } from './route.ts';

/** Extend it where a page has more to say. */
export const pageMeta = z.object({
  nextCursor: z.string().nullable().describe('For `page[after]`. Null on the last page.'),
});
const paging = { links: z.object({ next: z.string().nullable() }), meta: pageMeta };

export type Page<Item> = { data: Item[] } & z.output<z.ZodObject<typeof paging>>;

/** `one`, `many` and `page` are for a route's `response`. Extend them to declare a `meta`. */
export interface ResourceType<Attributes, Type extends string> {
  one: z.ZodObject<{ data: z.ZodType<Resource<Attributes, Type>> }>;
  many: z.ZodObject<{ data: z.ZodType<Resource<Attributes, Type>[]> }>;
  page: z.ZodObject<{ data: z.ZodType<Resource<Attributes, Type>[]> } & typeof paging>;
  of(id: string, attributes: Attributes): Resource<Attributes, Type>;
}

export type ResourceOf<Declared extends { of(...values: never[]): Resource }> = ReturnType<
  Declared['of']
>;

/** Declares a JSON:API resource type once, for handlers and for OpenAPI. */
export function resourceType<Attributes extends object, Type extends string>(
  type: Type,
  attributes: z.ZodType<Attributes>,
): ResourceType<Attributes, Type> {
  const item = z.object({ type: z.literal(type), id: z.string(), attributes });
  return {
    one: z.object({ data: item }),
    many: z.object({ data: z.array(item) }),
    page: z.object({ data: z.array(item), ...paging }),
    of: (id, values) => ({ type, id, attributes: values }),
  };
}

export const idParams = z.object({ id: z.guid().toLowerCase() });

/** Spread into a list's query schema. Give `page[after]` a stricter schema where SQL casts it. */
export const pageQuery = {
  'page[size]': z.coerce.number().int().min(1).max(500).default(50),
  'page[after]': z.string().max(1000).optional().describe('`meta.nextCursor` of the last page.'),
};

/** For a list's `filter[search]`. */
export const searchText = z.string().trim().max(200);

/** The place of a row in a list that is ordered by an instant and then by id. */
export const instantCursor = (at: Date, id: string): string => `${at.getTime()}_${id}`;

/** `page[after]` of such a list. */
export const afterInstant = z
  .string()
  .regex(
    /^\d{1,14}_[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/,
    forZod(msg`Use ${{ field: '`meta.nextCursor`' }} of a page.`),
  )
  .transform((cursor) => ({ at: new Date(parseInt(cursor)), id: cursor.slice(-36) }))
  .optional()
  .describe('`meta.nextCursor` of the last page.');

/** Turns up to `size + 1` rows into a page: the extra row shows that there is a next one. */
export function page<Row, Item>(
  request: ApiRequest,
  rows: Row[],
  list: { size: number; cursorOf(row: Row): string; toResource(row: Row): Item },
): Page<Item> {
  const shown = rows.slice(0, list.size);
  const last = shown.at(-1);
  const nextCursor = last !== undefined && rows.length > list.size ? list.cursorOf(last) : null;
  const next = new URL(request.url);
  next.searchParams.set('page[after]', nextCursor ?? '');
  return {
    data: shown.map((row) => list.toResource(row)),
    links: { next: nextCursor === null ? null : next.href },
    meta: { nextCursor },
  };
}
