import { resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';

const departments = resourceType('departments', z.object({ name: z.string() }));

interface Row {
  name: string;
}

const OF_TEAM = `SELECT DISTINCT department AS name FROM people
  WHERE department <> '' AND manager_id = $1::uuid ORDER BY 1 LIMIT 1000`;

// It hops from one name to the next in the index, where DISTINCT would read every person.
const OF_COMPANY = `WITH RECURSIVE hops (name) AS (
    SELECT min(department) FROM people WHERE department > ''
    UNION ALL
    SELECT (SELECT min(department) FROM people WHERE department > hops.name)
    FROM hops WHERE name IS NOT NULL
  )
  SELECT name FROM hops WHERE name IS NOT NULL LIMIT 1000`;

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
        ? db.query<Row>(OF_TEAM, [reportsOf])
        : db.query<Row>(OF_COMPANY));
      return { data: rows.map((row) => departments.of(row.name, row)) };
    },
  });
}
