import Router from '@koa/router';
import { msg } from '@muster/i18n/macro';
import type { Context, Middleware } from 'koa';
import type { Settings } from '../config/index.ts';
import type { Clock } from '../time/index.ts';
import { networkOf, type Client } from './client.ts';
import { ApiError, notFound } from './errors.ts';
import { createCeiling } from './limits.ts';
import { describeApi, type OpenApiDocument } from './openapi.ts';
import { REFERENCE_STYLE, renderReference } from './reference-page.ts';
import type { Route } from './route.ts';
import { serveRoute, type RunBulk } from './serve-route.ts';

const PREFIX = '/api/v1';

interface ApiOptions {
  title: string;
  publicUrl: string;
  routes: Route[];
  settings: Settings;
  clock: Clock;
  runBulk: RunBulk;
}

/** People behind one office address are told apart by the end of their credential. */
function callerOf(ctx: Context): string {
  const credential = ctx.get('authorization') || ctx.get('cookie');
  return networkOf((ctx.state.client as Client).address) + credential.slice(-40);
}

function parametersIn({ path }: Route): number {
  return path.split(':').length;
}

/** Serves everything under `/api/v1`: the routes, their OpenAPI document and its page. */
export function api(options: ApiOptions): Middleware {
  const { title, publicUrl, routes, settings, clock } = options;
  const router = new Router({ prefix: PREFIX });
  const countRequest = createCeiling(clock, settings.rateLimit);
  let document: OpenApiDocument | undefined;
  const described = (): OpenApiDocument =>
    (document ??= describeApi(title, publicUrl + PREFIX, routes));

  for (const route of routes.toSorted((a, b) => parametersIn(a) - parametersIn(b))) {
    router.register(route.path, [route.method], (ctx) => serveRoute(ctx, route, options));
  }
  router.get('/openapi.json', (ctx) => void (ctx.body = described()));
  router.get(['/', '/docs'], (ctx) => void (ctx.body = renderReference(described())));
  router.get('/docs.css', (ctx) => {
    ctx.type = 'css';
    ctx.body = REFERENCE_STYLE;
  });
  const dispatch = router.routes() as Middleware;
  // The router tries every pattern in turn, and most requests name a route outright.
  const fixed = new Map(
    routes
      .filter(({ path }) => !path.includes(':'))
      .map((route) => [`${route.method} ${PREFIX}${route.path}`, route]),
  );

  async function refuse(ctx: Context): Promise<never> {
    const allowed = router.match(ctx.path, ctx.method).path.flatMap((layer) => layer.methods);
    if (allowed.length === 0)
      throw notFound(msg`There is no such route; ${{ address: `${PREFIX}/docs` }} lists them.`);
    const methods = [...new Set(allowed)].join(', ');
    throw new ApiError(405, 'method_not_allowed', msg`This route takes ${methods}.`, {
      headers: { Allow: methods },
    });
  }

  return (ctx, next) => {
    if (!ctx.path.startsWith('/api/')) return next();
    countRequest(callerOf(ctx));
    const route = fixed.get(`${ctx.method} ${ctx.path}`);
    if (!route) return dispatch(ctx, () => refuse(ctx));
    ctx.routerPath = ctx.path;
    return serveRoute(ctx, route, options);
  };
}
