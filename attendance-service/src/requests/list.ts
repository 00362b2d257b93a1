import { escapeLike } from '@muster/service-kit/database';
import { afterInstant, pageQuery, searchText } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Tx } from '../runtime.ts';
import { KINDS, type Request, withNames, STATUSES } from './request.ts';

export const ownQuery = z.object({
  ...pageQuery,
  'page[after]': afterInstant,
  'filter[status]': z.enum(STATUSES).optional(),
  'filter[kind]': z.enum(KINDS).optional(),
  'filter[interval]': z.guid().optional(),
  'filter[search]': searchText.optional().describe('In name, number or reason.'),
});
export const listQuery = ownQuery.extend({ 'filter[person]': z.guid().optional() });

/** One row more than a page, newest first. */
export async function listRequests(
  sql: Tx,
  query: z.output<typeof listQuery>,
  reportsOf: string | null,
): Promise<Request[]> {
  const { 'filter[search]': search, 'page[after]': last } = query;
  const match = { contains: escapeLike(search ?? ''), mode: 'insensitive' } as const;
  const rows = await sql.prisma.request.findMany({
    where: {
      personId: query['filter[person]'],
      status: query['filter[status]'],
      kind: query['filter[kind]'],
      intervalId: query['filter[interval]'],
      ...(reportsOf && { person: { managerId: reportsOf } }),
      ...(search && {
        OR: [{ person: { OR: [{ name: match }, { employeeNumber: match }] } }, { reason: match }],
      }),
      // (requestedAt, id) < the cursor, with a bound that the indexes can use.
      ...(last && {
        requestedAt: { lte: last.at },
        NOT: { requestedAt: last.at, id: { gte: last.id } },
      }),
    },
    orderBy: [{ requestedAt: 'desc' }, { id: 'desc' }],
    take: query['page[size]'] + 1,
  });
  return withNames(sql, rows);
}
