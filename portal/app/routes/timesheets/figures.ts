import { listQuery, unless, type RouteArgs } from '../../server/index.server.ts';

/** Answers `useLater`. Where the proof has run out, the page's own loader asks for a new one. */
export async function loader({ request, params, context }: RouteArgs): Promise<object> {
  const path = params.of === 'board' ? '/board/counts' : '/timesheets/summary';
  const query = listQuery(request, 'search', 'site', 'department', 'month', 'from', 'to');
  return {
    search: new URL(request.url).searchParams.toString(),
    figures: await unless([400, 401], context.attendance.get(path, query, { timeoutMs: 300_000 })),
  };
}
