import { resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';

const departments = resourceType('departments', z.object({ name: z.string() }));

const MOST_LISTED = 1000;

// A loose index scan: DISTINCT would read every person.
const OF_COMPANY = `WITH RECURSIVE hops (name) AS (
    SELECT min(department) FROM people WHERE department > ''
    UNION ALL
    SELECT (SELECT min(department) FROM people WHERE department > hops.name)
    FROM hops WHERE name IS NOT NULL
  )
  SELECT name AS department FROM hops WHERE name IS NOT NULL LIMIT ${MOST_LISTED}`;

export function departmentsRoute({ access, db }: Context): Route {
  return route({
    method: 'GET',
    path: '/departments',
    summary: 'The departments of the people whom the caller may see; the first 1,000',
    tag: 'People',
    access: access.oversee,
    response: departments.many,
    async handle({ caller: { reportsOf } }) {
      const rows = await (reportsOf
        ? db.prisma.person.groupBy({
            by: ['department'],
            where: { managerId: reportsOf, department: { not: '' } },
            orderBy: { department: 'asc' },
            take: MOST_LISTED,
          })
        : db.query<{ department: string }>(OF_COMPANY));
      const names = rows.flatMap(({ department }) => department ?? []);
      return { data: names.map((name) => departments.of(name, { name })) };
    },
  });
}
