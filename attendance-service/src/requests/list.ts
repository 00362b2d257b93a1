import { escapeLike, parameters } from '@muster/service-kit/database';
import { afterInstant, pageQuery } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Tx } from '../runtime.ts';
import { KINDS, type Request, SELECT_REQUESTS, STATUSES } from './request.ts';

export const ownQuery = z.object({
  ...pageQuery,
  'page[after]': afterInstant,
  'filter[status]': z.enum(STATUSES).optional(),
  'filter[kind]': z.enum(KINDS).optional(),
  'filter[interval]': z.guid().optional(),
  'filter[search]': z.string().trim().max(200).optional().describe('In name, number or reason.'),
});
export const listQuery = ownQuery.extend({ 'filter[person]': z.guid().optional() });

/** One row more than a page, newest first. */
export function listRequests(
  sql: Tx,
  query: z.output<typeof listQuery>,
  reportsOf: string | null,
): Promise<Request[]> {
  const { values, bind } = parameters();
  const equal = {
    'p.manager_id': reportsOf,
    'r.person_id': query['filter[person]'],
    'r.status': query['filter[status]'],
    'r.kind': query['filter[kind]'],
    'r.interval_id': query['filter[interval]'],
  };
  const where = Object.entries(equal).flatMap(([column, value]) =>
    value ? `${column} = ${bind(value)}` : [],
  );
  const { 'filter[search]': search, 'page[after]': last } = query;
  if (search) {
    const pattern = bind(`%${escapeLike(search)}%`);
    where.push(`concat_ws(E'\\n', p.name, p.employee_number, r.reason) ILIKE ${pattern}`);
  }
  if (last) where.push(`(r.requested_at, r.id) < (${bind(last.at)}, ${bind(last.id)})`);
  return sql.query<Request>(
    `${SELECT_REQUESTS} WHERE ${where.join(' AND ') || 'true'}
     ORDER BY r.requested_at DESC, r.id DESC LIMIT ${bind(query['page[size]'] + 1)}`,
    values,
  );
}
