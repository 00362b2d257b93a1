import type { Middleware } from 'koa';
import type { Log } from '../log/index.ts';
import { SECOND, within } from '../time/index.ts';

export interface HealthOptions {
  log: Log;
  /** Throws while the service cannot do its work. */
  checkReady(): Promise<void>;
}

/** A service that is slower than this to reach its storage is of no use to a balancer. */
const READY_WITHIN = 3 * SECOND;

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
        await within(READY_WITHIN, checkReady());
        wasReady = true;
      }
      ctx.body = { status: 'ok' };
    } catch (err) {
      // Every start passes through this state.
      log[wasReady ? 'warn' : 'info']({ err }, 'not ready');
      ctx.status = 503;
      ctx.body = { status: 'unavailable' };
    }
  };
}
