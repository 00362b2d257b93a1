import { viewerZone } from '../../format/hydration.ts';
import { filtersOf } from '../../server/index.server.ts';

/** Whether the address names the attendance service's log, and not the IdP's. */
export const isOfAttendance = (request: Request): boolean =>
  new URL(request.url).pathname.startsWith('/attendance-audit');

export const auditFilters = (request: Request) => ({
  ...filtersOf(request, 'search', 'action', 'person', 'from', 'to'),
  timeZone: viewerZone(request),
});
