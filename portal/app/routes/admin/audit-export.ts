import { auditCall } from '../../features/audit/audit.server.ts';
import { download, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Response> {
  const { service, query: filters } = auditCall(args);
  const query = { ...filters, 'page[after]': undefined, dialect: 'excel' };
  return download(args, service.send('GET', '/audit/export', { query }));
}
