// The `sessions` table is the only record of a session. oidc-provider reads a copy through its
// adapter and stores nothing, since storing could bring an ended session back.
import type { Middleware } from 'koa';
import type { Adapter } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { stateOf } from './request-state.ts';

export const SESSION_COOKIE = '_session';

/** The library asks its adapter only when its own cookie is there. No browser gets or needs that. */
export const withSessionCookie: Middleware = (ctx, next) => {
  if (ctx.method === 'POST') return next();
  ctx.req.headers.cookie = `${SESSION_COOKIE}=any; ${ctx.get('cookie')}`;
  return next().then(() => {
    const cookies = [ctx.response.get('set-cookie') || []].flat();
    const others = cookies.filter((cookie) => !cookie.startsWith(`${SESSION_COOKIE}=`));
    ctx.set('set-cookie', others);
  });
};

export function sessionAdapter({ sessions }: Core): Partial<Adapter> {
  return {
    async find() {
      const state = stateOf();
      state.session = await sessions.ofBrowser(state.request);
      return state.session && { uid: state.session.id, accountId: state.session.person.id };
    },
    upsert: async () => {},
    destroy: async () => {},
  };
}
