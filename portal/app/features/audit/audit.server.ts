import { viewerZone } from '../../format/hydration.ts';
import { filtersOf, type Filters } from '../../server/index.server.ts';

/** Whether the address names the attendance service's log, and not the IdP's. */
export const isOfAttendance = (request: Request): boolean =>
  new URL(request.url).pathname.startsWith('/attendance-audit');

const NAMES = ['search', 'action', 'person', 'from', 'to'] as const;
type AuditFilters = Filters<(typeof NAMES)[number]> & { timeZone: string };

export const auditFilters = (request: Request): AuditFilters => ({
  ...filtersOf(request, ...NAMES),
  timeZone: viewerZone(request),
});
