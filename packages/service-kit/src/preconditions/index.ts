// Entity tags and `If-Match` (RFC 9110), with which a caller avoids overwriting an edit it never saw.
import { hash } from 'node:crypto';
import { msg } from '@muster/i18n/macro';
import { z } from 'zod';
import { ApiError } from '../http/errors.ts';
import { resourceType } from '../http/resources.ts';
import { route, type ApiRequest, type Resource } from '../http/route.ts';

const meta = z.object({
  etag: z.string().describe('For `If-Match`. It changes when what can be edited does.'),
});

type Tagged<Attributes, Type extends string> = Resource<Attributes, Type> & {
  meta: z.output<typeof meta>;
};

type Paging = Omit<ReturnType<typeof resourceType>['page']['shape'], 'data'>;

/** A `ResourceType` whose resources carry their tag, in lists too. */
export interface TaggedType<Attributes, Type extends string> {
  one: z.ZodObject<{ data: z.ZodType<Tagged<Attributes, Type>> }>;
  many: z.ZodObject<{ data: z.ZodType<Tagged<Attributes, Type>[]> }>;
  page: z.ZodObject<{ data: z.ZodType<Tagged<Attributes, Type>[]> } & Paging>;
  of(id: string, attributes: Attributes, etag: string): Tagged<Attributes, Type>;
}

export function taggedType<Attributes extends object, Type extends string>(
  type: Type,
  attributes: z.ZodType<Attributes>,
): TaggedType<Attributes, Type> {
  const item = z.object({ type: z.literal(type), id: z.string(), attributes, meta });
  return {
    one: z.object({ data: item }),
    many: z.object({ data: z.array(item) }),
    page: resourceType(type, attributes).page.extend({ data: z.array(item) }),
    of: (id, values, etag) => ({ type, id, attributes: values, meta: { etag } }),
  };
}

/** PostgreSQL gives the keys of stored JSON in an order of its own. */
function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)));
}

/** Pass only what can be edited, so that mere use of a record leaves its tag alone. */
export function etagOf(content: unknown): string {
  return `"${hash('sha256', JSON.stringify(content, withSortedKeys), 'base64url').slice(0, 22)}"`;
}

/** Call it under the record's lock, in the transaction that writes. @throws ApiError 412. */
export function checkIfMatch(request: ApiRequest, etag: string): void {
  // A proxy that compresses marks a tag as weak, though it still stands for the same content.
  const given = request
    .header('if-match')
    ?.split(',')
    .map((each) => each.trim().replace(/^W\//, ''));
  if (!given || given.includes('*') || given.includes(etag)) return;
  const detail = msg`This has changed since you read it, so nothing was done. Read it again.`;
  throw new ApiError(412, 'precondition_failed', detail, { source: { header: 'If-Match' } });
}

/**
 * `route`, for a record with a tag. An answer that holds the record has it as its `ETag`. A write
 * is documented as taking `If-Match`, and its handler has to call `checkIfMatch`.
 */
export const taggedRoute: typeof route = (declaration) => {
  const plain = route(declaration);
  const refusal = { 412: '`precondition_failed`: `If-Match` does not name the present tag.' };
  return {
    ...plain,
    errors: plain.method === 'GET' ? plain.errors : { ...plain.errors, ...refusal },
    async handle(input) {
      const reply = await plain.handle(input);
      const etag = (reply?.data as Partial<Tagged<object, string>> | undefined)?.meta?.etag;
      return etag ? { ...reply, headers: { ...reply?.headers, ETag: etag } } : reply;
    },
  };
};
