import { download, filtersOf, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Response> {
  const { request, context } = args;
  const params = { id: new URL(request.url).searchParams.get('person') ?? 'me' };
  const query = filtersOf(request, 'from', 'to');
  return download(args, context.attendance.download('/timesheets/{id}/record', { params, query }));
}
