import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { msg } from '@muster/i18n/macro';
import { abortOnHangUp } from '@muster/service-kit/http';
import type { Context } from 'koa';
import { refusal } from '../api/refusal.ts';
import { MEGABYTE, UPLOAD_MEGABYTES } from './upload-limit.ts';

const FORM_MEGABYTES = 1;

async function* limited(request: IncomingMessage, megabytes: number): AsyncGenerator<Buffer> {
  // The margin is for the fields and boundaries around a file of the greatest size.
  const most = (megabytes + 0.1) * MEGABYTE;
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += (chunk as Buffer).length;
    if (size > most || Number(request.headers['content-length']) > most) break;
    yield chunk as Buffer;
  }
  if (request.readableEnded) return;
  // Discarding the rest lets a browser that is still sending read the answer.
  request.resume();
  throw refusal(
    413,
    'body_too_large',
    msg`That is too much to send: the limit is ${megabytes} MB.`,
  );
}

/** Koa's request as the router takes it. Its URL comes from the settings, never from `Host`. */
export function toFetchRequest(ctx: Context, portalUrl: string, signedIn: boolean): Request {
  const headers = new Headers();
  for (const [name, value] of Object.entries(ctx.headers)) headers.set(name, String(value));

  ctx.res.once('finish', () => ctx.req.resume());

  const megabytes = signedIn && ctx.is('multipart') ? UPLOAD_MEGABYTES : FORM_MEGABYTES;
  const hasBody = !['GET', 'HEAD'].includes(ctx.method);
  const body = hasBody
    ? (Readable.toWeb(Readable.from(limited(ctx.req, megabytes))) as ReadableStream)
    : null;
  const init = {
    method: ctx.method,
    headers,
    body,
    duplex: 'half',
    signal: abortOnHangUp(ctx.res),
  };
  return new Request(portalUrl + ctx.path + ctx.search, init);
}
