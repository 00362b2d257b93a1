import { download, paramsOf, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Response> {
  const params = paramsOf(args);
  return download(args, args.context.attendance.download('/seals/{id}/record', { params }));
}
