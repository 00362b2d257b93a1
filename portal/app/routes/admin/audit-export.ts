import { auditFilters, isOfAttendance } from '../../features/audit/audit.server.ts';
import { download, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Response> {
  const { identity, attendance } = args.context;
  const query = { ...auditFilters(args.request), dialect: 'excel' } as const;
  const file = isOfAttendance(args.request)
    ? attendance.download('/audit/export', { query, bulk: true })
    : identity.download('/audit/export', { query, bulk: true });
  return download(args, file);
}
