import { auditLogRoutes } from '@muster/audit-log';
import type { Route } from '@muster/service-kit/http';
import { AUDIT_WORDS } from '../../directory/audit-words.ts';
import type { Core } from '../../core.ts';
import { findPeople } from './people/find-people.ts';

export function auditRoutes({ db, clock, access, apps }: Core): Route[] {
  return auditLogRoutes(
    { db, clock, access: access.role('admin', 'auditor'), fileName: 'identity-audit-log' },
    {
      ...AUDIT_WORDS,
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
        findPeople(db, { 'filter[search]': search }, { most, withUsernames: false }),
    },
  );
}
