import { randomUUID } from 'node:crypto';
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { msg } from '@muster/i18n/macro';
import helmet from 'helmet';
import Koa from 'koa';
import type { Context, Middleware } from 'koa';
import type { Settings } from '../config/index.ts';
import type { Metrics } from '../metrics/index.ts';
import { SECOND, systemClock, type Clock } from '../time/index.ts';
import { noteArrival } from './arrival.ts';
import { createClientReader } from './client.ts';
import { ApiError, toApiError } from './errors.ts';
import { health, type HealthOptions } from './health.ts';
import { languageOfCaller } from './language.ts';
import { sendDocument } from './serve-route.ts';

interface AppOptions extends HealthOptions {
  settings: Settings;
  clock?: Clock;
  metrics?: Metrics;
  publicUrl: string;
  /** May replace an error's JSON:API document, such as by a page for a browser. */
  rewordError?: (ctx: Context, error: ApiError) => void | Promise<void>;
}

const CLIENT_LEFT = new Set(['ERR_STREAM_PREMATURE_CLOSE', 'ECONNRESET', 'EPIPE']);

/** The route label for metrics: the API's pattern, or else the start of the path, without ids. */
function routeOf({ routerPath, path, status }: Context): string {
  if (typeof routerPath === 'string') return routerPath;
  return status === 404 ? 'other' : (/^\/(oauth\/)?[\w.-]{0,40}/.exec(path)?.[0] ?? 'other');
}

/** Gives each request an id, a client and one log line, and turns errors into documents. */
function observe(options: AppOptions): Middleware {
  const { settings, clock = systemClock, log, metrics, rewordError } = options;
  const readClient = createClientReader(settings);
  return async (ctx, next) => {
    const started = performance.now();
    noteArrival(ctx.req, clock);
    const id = randomUUID();
    const client = readClient(ctx.req);
    ctx.state.client = client;
    ctx.set({ 'X-Request-Id': id, 'Cache-Control': 'no-store' });
    let code: string | undefined;
    try {
      await next();
    } catch (err) {
      const error = toApiError(err);
      if (error !== err) log.error({ err, id }, 'a request failed');
      code = error.code;
      ctx.set(error.options.headers ?? {});
      sendDocument(ctx, error.status, error.toDocument(languageOfCaller(ctx.headers).say));
      await rewordError?.(ctx, error);
    }
    // Never the query string, headers or body: codes, tokens and passwords travel there.
    const { method, path, status } = ctx;
    const ms = performance.now() - started;
    metrics?.request({ method, route: routeOf(ctx), status }, ms / SECOND);
    log.info(
      { id, method, path, status, code, ms: Math.round(ms), address: client.address },
      'request',
    );
  };
}

function securityHeaders(publicUrl: string): Middleware {
  const protect = helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'none'"],
        styleSrc: ["'self'"],
        imgSrc: ["'self'", 'data:'],
        baseUri: ["'none'"],
        formAction: ["'self'"],
        frameAncestors: ["'none'"],
      },
    },
    // Under no-referrer, browsers send `Origin: null` with a page's own forms.
    referrerPolicy: { policy: 'same-origin' },
    xFrameOptions: { action: 'deny' },
    strictTransportSecurity: publicUrl.startsWith('https:'),
  });
  // They are the same for every request, so helmet works them out once.
  const sample = new ServerResponse(new IncomingMessage(new Socket()));
  protect(sample.req, sample, () => {});
  const headers = Object.entries(sample.getHeaders());
  return ({ res }, next) => {
    for (const [name, value] of headers) res.setHeader(name, String(value));
    return next();
  };
}

function refuseAsWorker(): never {
  throw new ApiError(404, 'not_found', msg`This process is a worker, and serves no requests.`);
}

/** A Koa app with what every service has. `ctx.state.client` says where a request came from. */
export function createApp(options: AppOptions): Koa {
  const app = new Koa();
  app.on('error', (err: NodeJS.ErrnoException) => {
    if (!CLIENT_LEFT.has(err.code ?? '')) options.log.error({ err }, 'a response failed');
  });
  app.use(securityHeaders(options.publicUrl)).use(health(options)).use(observe(options));
  return options.settings.role === 'worker' ? app.use(refuseAsWorker) : app;
}
