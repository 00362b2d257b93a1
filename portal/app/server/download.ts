import { redirect } from 'react-router';
import { challengeQuery } from '../../src/api/challenge.ts';
import { failureOf } from '../../src/api/refusal.ts';
import { localPath } from '../../src/http/locations.ts';
import type { RouteArgs } from './args.ts';

/**
 * The loader of a route with no page: streams a service's file to the browser. A challenge leads
 * to the code dialog and then to the file; a refusal leads back, with its reason.
 *
 * @example download(args, args.context.attendance.download('/timesheets/export', { query }))
 */
export async function download(
  { request, context }: RouteArgs,
  call: Promise<Response>,
): Promise<Response> {
  try {
    const { body, headers } = await call;
    return new Response(body, {
      headers: {
        'Content-Type': headers.get('content-type') ?? 'application/octet-stream',
        'Content-Disposition': headers.get('content-disposition') ?? 'attachment',
      },
    });
  } catch (error) {
    const failure = failureOf(error);
    if (!failure) throw error;
    const { portalUrl } = context.urls;
    const back = localPath(request.headers.get('referer'), portalUrl);
    if (failure.challenge) {
      const query = challengeQuery(failure.challenge, localPath(request.url, portalUrl));
      query.set('back', back);
      return redirect(`/confirm?${query}`);
    }
    context.flash.set(failure.detail, 'error');
    return redirect(back.startsWith('/confirm') ? '/' : back);
  }
}
