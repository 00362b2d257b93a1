import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import type { Middleware } from 'koa';

/**
 * Stops cross-site request forgery. Browsers name the origin of every write, and a page cannot
 * change that header. SameSite alone would let a sibling domain, or another port, through.
 */
export function refuseOtherSites(portalUrl: string): Middleware {
  return (ctx, next) => {
    if (['GET', 'HEAD'].includes(ctx.method) || ctx.get('origin') === portalUrl) return next();
    throw new ApiError(403, 'cross_site', msg`Only pages at ${portalUrl} may send this request.`);
  };
}
