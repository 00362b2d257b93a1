// What the routes of a site and of its holidays share.
import type { ApiRequest, Reply } from '@muster/service-kit/http';
import { checkIfMatch } from '@muster/service-kit/preconditions';
import { z } from 'zod';
import type { Access, Caller } from '../access/rules.ts';
import type { AttendanceRuntime } from '../runtime.ts';
import { type Change, changeSetUp, finishUpdate, requireSite } from './change.ts';
import { details, detailsOf, siteEtag } from './resource.ts';
import type { Changes, SavedSite } from './save.ts';
import type { Sites } from './store.ts';

export type SiteContext = AttendanceRuntime & { access: Access; sites: Sites };

export const params = z.object({ key: z.string() });
export const tag = 'Sites';
export const editing = {
  tag,
  response: details.one,
  errors: { 409: 'The change would reach into a locked month.' },
};

export async function showSite(
  { sites, clock }: SiteContext,
  key: string,
  { say }: ApiRequest,
): Promise<Reply<typeof details.one>> {
  return { data: detailsOf(requireSite(await sites.current(), key), clock.now(), say) };
}

/** Makes and audits a change to one site, and answers with the site as it then is. */
export async function editSite(
  context: SiteContext,
  {
    caller,
    params: { key },
    request,
  }: { caller: Caller; params: { key: string }; request: ApiRequest },
  work: (change: Change, site: SavedSite) => Promise<Changes>,
): Promise<Reply<typeof details.one>> {
  await changeSetUp(context, caller.actor, async (change) => {
    const site = requireSite(change.siteIndex, key);
    checkIfMatch(request, siteEtag(site));
    await finishUpdate(change, site.key, await work(change, site));
  });
  return showSite(context, key, request);
}
