import { viewerZone } from '../../format/handover.ts';
import { listQuery, type Api, type RouteArgs } from '../../server/index.server.ts';

/** The service whose log the address names, and the filters to ask it with. */
export function auditCall({ request, context }: RouteArgs): {
  service: Api;
  query: ReturnType<typeof listQuery>;
} {
  const ofAttendance = new URL(request.url).pathname.startsWith('/attendance-audit');
  const filters = listQuery(request, 'search', 'action', 'person', 'from', 'to');
  return {
    service: ofAttendance ? context.attendance : context.identity,
    query: { ...filters, timeZone: viewerZone(request) },
  };
}
