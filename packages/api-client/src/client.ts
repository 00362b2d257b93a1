import { createFinalURL, createQuerySerializer, defaultPathSerializer } from 'openapi-fetch';
import type { Document, Exact, Item, Method, Options, Page, PathFor } from './shapes.ts';

/** The options of any route. */
export interface Call {
  params?: Record<string, string>;
  /** Null and undefined are left out. */
  query?: Record<string, unknown>;
  /** Sent as JSON; a file is sent as it is. */
  body?: object;
  headers?: Record<string, string>;
  /** The `etag` that the record must still have. */
  ifMatch?: string | undefined;
}

/** Sends a call with the caller's credentials, and throws for any answer but a success. */
export type Transport<Extra = unknown> = (
  method: Method,
  path: string,
  call: Call & Partial<Extra>,
) => Promise<Response>;

type Arguments<Given, Allowed> =
  Record<never, never> extends Allowed
    ? [options?: Given & NoInfer<Exact<Given, Allowed>>]
    : [options: Given & NoInfer<Exact<Given, Allowed>>];

/** What a call can give, by the name that `Caller` takes. */
interface Results<Paths, Path extends keyof Paths, Verb extends Method> {
  item: Item<Paths, Path, Verb>;
  items: Item<Paths, Path>[];
  page: Page<Paths, Path>;
  document: Document<Paths, Path>;
  response: Response;
}

type Caller<Paths, Extra, Verb extends Method, Result extends keyof Results<never, never, Verb>> = <
  Path extends PathFor<Paths, Verb>,
  Given extends Options<Paths, Path, Verb> & Partial<Extra>,
>(
  path: Path,
  ...options: Arguments<Given, Options<Paths, Path, Verb> & Partial<Extra>>
) => Promise<Results<Paths, Path, Verb>[Result]>;

/**
 * One of Muster's APIs. Each HTTP method gives the resource in the answer. `Extra` holds the
 * transport's own options.
 *
 * @example await identity.patch('/groups/{id}', { params: { id }, body: { name } })
 */
export type Api<Paths, Extra = unknown> = {
  [Verb in Method]: Caller<Paths, Extra, Verb, 'item'>;
} & {
  list: Caller<Paths, Extra, 'get', 'page'>;
  /** Every page of a list that is known to be short, such as the choices of a field. */
  all: Caller<Paths, Extra, 'get', 'items'>;
  document: Caller<Paths, Extra, 'get', 'document'>;
  /** These two give the service's own answer, with its body unread. */
  download: Caller<Paths, Extra, 'get', 'response'>;
  upload: Caller<Paths, Extra, 'post', 'response'>;
};

const serializers = {
  pathSerializer: defaultPathSerializer,
  querySerializer: createQuerySerializer(),
};

/** The arguments for `fetch`. */
export function toRequest(
  origin: string,
  method: Method,
  path: string,
  { params, query, body, headers }: Call,
): {
  url: string;
  method: string;
  headers: Record<string, string>;
  body: Blob | string | undefined;
} {
  const isFile = body instanceof Blob;
  const type = isFile ? 'application/octet-stream' : 'application/json';
  return {
    url: createFinalURL(path, {
      ...serializers,
      baseUrl: `${origin}/api/v1`,
      params: { path: params, query },
    }),
    method: method.toUpperCase(),
    headers: { ...(body && { 'content-type': type }), ...headers },
    body: isFile ? body : JSON.stringify(body),
  };
}

interface Resource {
  id: string;
  attributes: object;
  meta?: { etag: string };
}

interface AnyDocument<Data> {
  data?: Data;
  meta?: { nextCursor?: string | null };
}

const flatten = (resource?: Resource): object => ({
  ...resource?.attributes,
  ...resource?.meta,
  id: resource?.id,
});

export function createApi<Paths, Extra = unknown>(
  transport: Transport<Extra>,
  parse: (text: string) => unknown = JSON.parse,
): Api<Paths, Extra> {
  const send =
    (method: Method) =>
    (path: string, { ifMatch, ...call }: Call = {}) => {
      const headers = { ...call.headers, ...(ifMatch && { 'if-match': ifMatch }) };
      return transport(method, path, { ...call, headers } as Call & Partial<Extra>);
    };

  async function read<Data>(method: Method, path: string, call?: Call): Promise<AnyDocument<Data>> {
    const response = await send(method)(path, call);
    const text = await response.text();
    // Only these two may be empty. An empty 200 comes from something other than Muster.
    if (text === '' && [202, 204].includes(response.status)) return {};
    return parse(text) as AnyDocument<Data>;
  }

  const one = (method: Method) => async (path: string, call?: Call) =>
    flatten((await read<Resource>(method, path, call)).data);

  async function list(
    path: string,
    call?: Call,
  ): Promise<{ items: object[]; nextCursor: string | null; meta: object }> {
    const { data = [], meta = {} } = await read<Resource[]>('get', path, call);
    return { items: data.map(flatten), nextCursor: meta.nextCursor ?? null, meta };
  }

  async function all(path: string, call?: Call): Promise<object[]> {
    const items: object[] = [];
    let after: string | null = null;
    do {
      const page = await list(path, { ...call, query: { ...call?.query, 'page[after]': after } });
      items.push(...page.items);
      after = page.nextCursor;
    } while (after);
    return items;
  }

  const api: Record<keyof Api<Paths>, (path: string, call?: Call) => Promise<unknown>> = {
    get: one('get'),
    post: one('post'),
    put: one('put'),
    patch: one('patch'),
    delete: one('delete'),
    list,
    all,
    document: (path, call) => read('get', path, call),
    download: send('get'),
    upload: send('post'),
  };
  // Answers are not validated here: each service is compiled against its own document.
  return api as Api<Paths, Extra>;
}
