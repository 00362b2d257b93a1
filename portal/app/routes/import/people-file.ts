import { forwardImport } from '../../features/import/forward.server.ts';
import type { PeopleQuery } from '../../features/import/report.ts';
import { download, type RouteArgs } from '../../server/index.server.ts';

export const loader = (args: RouteArgs): Promise<Response> =>
  download(args, args.context.identity.download('/imports/people/template'));

export const action = (args: RouteArgs): Promise<Response> =>
  forwardImport<PeopleQuery>(args, (options) =>
    args.context.identity.upload('/imports/people', options),
  );
