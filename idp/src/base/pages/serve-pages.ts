import { translatorFor } from '@muster/i18n/server';
import { ApiError, checkValues, readForm, toApiRequest } from '@muster/service-kit/http';
import type { ApiRequest } from '@muster/service-kit/http';
import type { Context, Middleware } from 'koa';
import type { Runtime } from '../../runtime.ts';
import type { Cached } from '../events/feed.ts';
import type { Policy } from '../policy/policy.ts';
import { messageView, renderDocument } from './document.tsx';
import { isTransient } from './failure-page.tsx';
import { isBrowser, type Page, type PageReply } from './page.ts';

// No form-action: browsers apply it to the redirects that lead from a form back to an app.
const CONTENT_SECURITY_POLICY =
  "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; " +
  "img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'";

export function setPageHeaders(ctx: Context): void {
  ctx.set('Content-Security-Policy', CONTENT_SECURITY_POLICY);
  // An app that signs in through a pop-up must still reach its opener afterwards.
  ctx.remove('Cross-Origin-Opener-Policy');
}

/** Browsers say where a form comes from. Other programs say nothing, and hold no one's cookies. */
function checkSameOrigin(request: ApiRequest, issuer: string): void {
  const site = request.header('sec-fetch-site');
  const origin = request.header('origin');
  if (site ? site === 'same-origin' || site === 'none' : !origin || origin === issuer) return;
  throw new ApiError(403, 'cross_site', 'Another site sent this form, so it was ignored.');
}

function titleOf(status: number): string {
  if (status === 404) return 'Page not found';
  return status === 410 ? 'This link no longer works' : 'That did not work';
}

/** Serves the pages, and answers every other address with a page that says so. */
export function servePages(parts: Runtime & { policy: Cached<Policy> }, pages: Page[]): Middleware {
  const { settings, policy } = parts;
  const byPath = new Map(pages.map((page) => [page.path, page]));

  async function answer(ctx: Context): Promise<PageReply> {
    const page = byPath.get(ctx.path);
    if (!page) throw new ApiError(404, 'not_found', 'There is nothing at this address.');
    const request = toApiRequest(ctx, settings.issuer);
    const query = new URLSearchParams(ctx.querystring);
    checkValues([...query]);
    if (page.get && (ctx.method === 'GET' || ctx.method === 'HEAD')) {
      return page.get({ request, query, form: new URLSearchParams() });
    }
    if (page.post && ctx.method === 'POST') {
      if (!page.crossSite) checkSameOrigin(request, settings.issuer);
      const reply = await page.post({
        request,
        query,
        form: await readForm(ctx.req, page.bodyLimit),
      });
      const address = 'view' in reply && isBrowser(request) && reply.address;
      return address ? { redirect: address, headers: reply.headers } : reply;
    }
    const allowed = [page.get && 'GET', page.post && 'POST'].filter(Boolean).join(', ');
    throw new ApiError(405, 'method_not_allowed', `This address takes ${allowed}.`, {
      headers: { Allow: allowed },
    });
  }

  function toProblem(error: unknown): PageReply {
    // The app's `rewordError` has the page for these.
    if (!(error instanceof ApiError) || isTransient(error)) throw error;
    const { status, detail, options } = error;
    const view = messageView(titleOf(status), detail, settings.portalUrl);
    return { status, headers: options.headers, view };
  }

  return async (ctx) => {
    const reply = await answer(ctx).catch(toProblem);
    setPageHeaders(ctx);
    ctx.set(reply.headers ?? {});
    if ('redirect' in reply) {
      ctx.status = 303;
      return ctx.redirect(reply.redirect);
    }
    ctx.status = reply.status ?? 200;
    ctx.type = 'file' in reply ? reply.file.type : 'html';
    ctx.body =
      'file' in reply
        ? reply.file.body
        : renderDocument(reply.view, policy.get(), translatorFor([]));
  };
}
