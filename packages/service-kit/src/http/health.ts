import type { Middleware } from 'koa';
import type { Log } from '../log/index.ts';
import { answering, causeOf, CURES, type Readiness } from '../outage/index.ts';

export interface HealthOptions {
  log: Log;
  /** Throws while the service cannot do its work. */
  checkReady(): Promise<void>;
}

export function health({ log, checkReady }: HealthOptions): Middleware {
  let wasReady = false;
  return async (ctx, next) => {
    if (ctx.stopping) ctx.set('Connection', 'close');
    if (ctx.path !== '/healthz' && ctx.path !== '/readyz') return next();
    ctx.set('Cache-Control', 'no-store');
    if (ctx.path === '/readyz' && ctx.stopping) {
      ctx.status = 503;
      ctx.body = { status: 'stopping' };
      return;
    }
    try {
      if (ctx.path === '/readyz') {
        await answering(checkReady(), 'database_busy');
        wasReady = true;
      }
      ctx.body = { status: 'ok' };
    } catch (err) {
      // Every start passes through this state.
      log[wasReady ? 'warn' : 'info']({ err }, 'not ready');
      ctx.status = 503;
      const cause = causeOf(err);
      ctx.body = {
        status: 'unavailable',
        cause,
        detail: cause && CURES[cause],
      } satisfies Readiness;
    }
  };
}
