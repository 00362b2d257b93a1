import type { Context } from 'koa';
import { checkValues, DEFAULT_BODY_LIMIT, readBytes, readJson } from './body.ts';
import type { Client } from './client.ts';
import { ApiError, notFound } from './errors.ts';
import type { AnyReply, ApiRequest, Route } from './route.ts';
import { validate } from './validate.ts';

export const JSON_API = 'application/vnd.api+json';
const NO_UPLOAD = Buffer.alloc(0);

/** The view of a Koa request that access rules and handlers get. */
export function toApiRequest(
  ctx: Context,
  publicUrl: string,
  bodyLimit = DEFAULT_BODY_LIMIT,
): ApiRequest {
  let body: Promise<unknown> | undefined;
  return {
    method: ctx.method,
    get url() {
      return new URL(publicUrl + ctx.path + ctx.search);
    },
    client: ctx.state.client as Client,
    header: (name) => ctx.get(name) || undefined,
    cookie: (name) => ctx.cookies.get(name, { signed: false }),
    json: () => (body ??= readJson(ctx.req, bodyLimit)),
  };
}

function checkAccept(ctx: Context, { produces = [] }: Route): void {
  const accept = ctx.get('accept');
  const offered = [JSON_API, 'application/json', ...produces];
  // Parameters such as a charset change nothing here, but would defeat the match.
  if (accept === '' || accept === '*/*' || ctx.accepts(offered)) return;
  if (accept.split(',').some((range) => /^\s*application\/json\s*;\s*charset=/i.test(range)))
    return;
  throw new ApiError(406, 'not_acceptable', `This route answers with ${offered.join(' or ')}.`, {
    source: { header: 'Accept' },
  });
}

/** Another site can make a browser send cookies, but not this header. */
async function checkRequestedWith(request: ApiRequest, { method, access }: Route): Promise<void> {
  if (method === 'GET' || request.header('x-requested-with')) return;
  if (!(await access.reliesOnCookie?.(request))) return;
  throw new ApiError(
    403,
    'requested_with_required',
    'A write that relies on the session cookie needs an X-Requested-With header.',
    { source: { header: 'X-Requested-With' } },
  );
}

export function sendDocument(ctx: Context, status: number, document: object): void {
  const accept = ctx.get('accept');
  const plain = accept.includes('application/json') && !accept.includes(JSON_API);
  ctx.status = status;
  ctx.set('Content-Type', plain ? 'application/json' : JSON_API);
  ctx.body = JSON.stringify(document);
}

function sendReply(ctx: Context, route: Route, reply: AnyReply): void {
  const { status = route.status, headers = {}, file, ...document } = reply;
  ctx.set(headers);
  if (file) {
    ctx.status = status ?? 200;
    if (file.name) ctx.attachment(file.name);
    ctx.set('Content-Type', file.type);
    ctx.body = file.body;
  } else if (document.data) {
    sendDocument(ctx, status ?? 200, document);
  } else {
    ctx.body = '';
    ctx.status = status ?? 204;
  }
}

/** The checks of a request, in the order that the API promises. */
export async function serveRoute(ctx: Context, route: Route, publicUrl: string): Promise<void> {
  const bodyLimit = route.bodyLimit ?? DEFAULT_BODY_LIMIT;
  const request = toApiRequest(ctx, publicUrl, bodyLimit);
  const { client } = request;

  await route.limit?.(client, request);
  checkAccept(ctx, route);
  await checkRequestedWith(request, route);
  const caller = await route.access.authorize(request);

  const body = route.body && validate(route.body, await request.json(), 'body');
  const upload = route.upload ? await readBytes(ctx.req, bodyLimit) : NO_UPLOAD;
  checkValues([ctx.params, ctx.query]);
  const params = route.params?.safeParse(ctx.params);
  if (params?.error) throw notFound('record');
  const query = route.query && validate(route.query, { ...ctx.query }, 'query');

  const input = { caller, params: params?.data, query, body, upload, client, request };
  sendReply(ctx, route, (await route.handle(input)) ?? {});
}
