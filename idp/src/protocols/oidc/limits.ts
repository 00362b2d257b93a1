import { createQuota, networkOf, tooManyRequests } from '@muster/service-kit/http';
import type { Client, Quota } from '@muster/service-kit/http';
import { MINUTE } from '@muster/service-kit/time';
import type { Context } from 'koa';
import type { Core } from '../../core.ts';
import { ROUTES } from './paths.ts';

const DEVICES_A_MINUTE = 300;

/**
 * Three endpoints store something for anyone who knows a public app's id. The function that this gives
 * answers a request past their limit, and says whether it did.
 */
export function limitStoredRequests(
  core: Core,
): (ctx: Context, client: Client) => Promise<boolean> {
  const perMinute = (name: string, most: number): Quota =>
    createQuota(core, { name, most, periodMs: MINUTE });
  const quotas = new Map([
    [ROUTES.device_authorization, perMinute('devices', DEVICES_A_MINUTE)],
    [ROUTES.pushed_authorization_request, perMinute('pushed', core.settings.rateLimit)],
    [ROUTES.authorization, perMinute('authorizations', core.settings.rateLimit)],
  ]);
  return async (ctx, { address }) => {
    // The library's router ignores letter case and a final slash.
    const wait = await quotas.get(ctx.path.toLowerCase().replace(/\/$/, ''))?.(networkOf(address));
    if (!wait) return false;
    const { status, message, options } = tooManyRequests('slow_down', 'Too many requests.', wait);
    ctx.status = status;
    ctx.set(options.headers ?? {});
    ctx.body = { error: 'temporarily_unavailable', error_description: message };
    return true;
  };
}
