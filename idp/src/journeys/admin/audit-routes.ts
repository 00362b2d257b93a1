import { auditLogRoutes } from '@muster/audit-log';
import type { Route } from '@muster/service-kit/http';
import { auditWords } from '../../directory/audit-words.ts';
import type { Core } from '../../core.ts';
import { findPeople } from './people/find-people.ts';

export function auditRoutes(core: Core): Route[] {
  const { db, clock, access, apps, methods } = core;
  return auditLogRoutes(
    { db, clock, access: access.role('admin', 'auditor'), fileName: 'identity-audit-log' },
    {
      ...auditWords(methods.all),
      async namesOf({ uuids, all }) {
        const rows = await db.query<{ id: string; name: string; isPerson: boolean }>(
          `SELECT id, name, true AS "isPerson" FROM people WHERE id = ANY ($1::uuid[])
           UNION ALL SELECT id, name, false FROM groups WHERE id = ANY ($1::uuid[])`,
          [uuids],
        );
        return [...all.map((id) => ({ id, name: apps.find(id)?.name ?? '' })), ...rows].filter(
          ({ name }) => name !== '',
        );
      },
      findPeople: (search, most) =>
        findPeople(core, { 'filter[search]': search }, { most, withUsernames: false }),
    },
  );
}
