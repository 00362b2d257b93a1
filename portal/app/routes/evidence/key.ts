import { download, type RouteArgs } from '../../server/index.server.ts';

/** Needs no session: whoever is handed a signed record has no account. */
export const loader = (args: RouteArgs): Promise<Response> =>
  download(args, args.context.attendance.download('/evidence/key', { anonymous: true }));
