import { peopleUpload } from '@muster/api-client';
import { forwardImport } from '../../features/import/forward.server.ts';
import type { PeopleQuery } from '../../features/import/report.ts';
import { loadSites } from '../../features/sites/sites.server.ts';
import { download, type RouteArgs } from '../../server/index.server.ts';

export const loader = (args: RouteArgs): Promise<Response> =>
  download(args, args.context.identity.download('/imports/people/template'));

export const action = (args: RouteArgs): Promise<Response> =>
  forwardImport<PeopleQuery>(args, async ({ query, headers }, files) => {
    const form = await peopleUpload(files, (await loadSites(args.context)) ?? []);
    const call = { query, body: form.body, headers: { ...headers, ...form.headers } };
    return args.context.identity.upload('/imports/people', call);
  });
