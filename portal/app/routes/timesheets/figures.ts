import { filtersOf, unless, type RouteArgs } from '../../server/index.server.ts';

/** Answers `useDeferredFigures`. Where the proof has run out, the page's own loader asks for a new one. */
export async function loader({ request, params, context }: RouteArgs): Promise<object> {
  const staff = filtersOf(request, 'search', 'site', 'department');
  const dates = filtersOf(request, 'month', 'from', 'to');
  const figures: Promise<object> =
    params.of === 'board'
      ? context.attendance.get('/board/counts', { query: staff, bulk: true })
      : context.attendance.get('/timesheets/summary', {
          query: { ...staff, ...dates },
          bulk: true,
        });
  return {
    search: new URL(request.url).searchParams.toString(),
    figures: await unless([400, 401], figures),
  };
}
