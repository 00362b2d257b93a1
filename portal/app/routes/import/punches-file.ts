import { forwardImport } from '../../features/import/forward.server.ts';
import type { PunchQuery } from '../../features/import/report.ts';
import { download, type RouteArgs } from '../../server/index.server.ts';

export const loader = (args: RouteArgs): Promise<Response> =>
  download(args, args.context.attendance.download('/imports/punches/template'));

export const action = (args: RouteArgs): Promise<Response> =>
  forwardImport<PunchQuery>(args, ({ query, ...file }) =>
    args.context.attendance.upload('/imports/punches', {
      ...file,
      query: { ...query, fileName: file.body.name },
    }),
  );
