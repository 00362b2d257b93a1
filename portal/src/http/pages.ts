import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { fileURLToPath } from 'node:url';
import type { Settings } from '@muster/service-kit/config';
import type { Context, Middleware } from 'koa';
import type { ServerBuild } from 'react-router';
import type { PortalContext } from '../context.ts';
import { toFetchRequest } from './fetch-request.ts';
import { STATUS_HEADER } from './quiet-refusals.ts';
import { readFiles, type Files } from './static-files.ts';

/** What the build makes of `app/`. */
export interface Pages {
  files: Files;
  handle(request: Request, context: PortalContext): Promise<Response>;
}

export async function loadPages(folder: URL): Promise<Pages> {
  const { createRequestHandler } = await import('react-router');
  const build = (await import(new URL('server/index.js', folder).href)) as ServerBuild;
  const handler = createRequestHandler(build, 'production');
  return {
    files: await readFiles(fileURLToPath(new URL('client', folder))),
    handle: (request, context) => handler(request, { ...context }),
  };
}

function contentSecurityPolicy(nonce: string, issuer: string): string {
  return [
    "default-src 'none'",
    `script-src 'self' 'nonce-${nonce}'`,
    "style-src 'self'",
    `img-src 'self' data: ${issuer}`,
    "connect-src 'self'",
    "manifest-src 'self'",
    "base-uri 'none'",
    `form-action 'self' ${issuer}`,
    "frame-ancestors 'none'",
  ].join('; ');
}

export function servePages(
  pages: Pages,
  { portalUrl, issuer }: Settings,
  contextFor: (ctx: Context) => PortalContext,
): Middleware {
  return async (ctx) => {
    const context = contextFor(ctx);
    const request = toFetchRequest(ctx, portalUrl, context.session.present);
    const response = await pages.handle(request, context);

    ctx.body = response.body ? Readable.fromWeb(response.body as ReadableStream) : '';
    ctx.status = response.status;
    ctx.set('Content-Security-Policy', contentSecurityPolicy(context.nonce, issuer));
    for (const [name, value] of response.headers) {
      if (name === 'set-cookie') ctx.append(name, value);
      else ctx.set(name, value);
    }
    // The page's script answers this header with the code dialog, then sends the request again.
    const { challenge } = ctx.state as { challenge?: string };
    const challenged = challenge !== undefined && response.status === 401;
    if (challenged) ctx.set('WWW-Authenticate', challenge);

    // A whole page that was challenged opens the dialog itself, and is no error either.
    const refused = response.status >= 400 && response.status < 500;
    if ((refused && ctx.get(STATUS_HEADER)) || (challenged && ctx.response.is('html'))) {
      ctx.set(STATUS_HEADER, String(response.status));
      ctx.status = 200;
    }
  };
}
