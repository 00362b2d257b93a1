import { download, filtersOf, unchecked, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Response> {
  const { request, context } = args;
  const given = new URL(request.url).searchParams;
  const id = given.get('person');
  const [format, dialect] = (given.get('format') ?? 'xlsx').split(':').map(unchecked);
  const per = unchecked(given.get('per') ?? '');
  const query = { ...filtersOf(request, 'from', 'to'), format, dialect, per };
  const file = id
    ? context.attendance.download('/timesheets/{id}/export', { params: { id }, query })
    : context.attendance.download('/timesheets/export', {
        query: { ...query, ...filtersOf(request, 'site') },
        bulk: true,
      });
  return download(args, file);
}
