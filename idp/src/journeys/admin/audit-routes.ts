import { auditLogRoutes, auditVerificationRoute } from '@muster/audit-log';
import { operatorOnly, type Route } from '@muster/service-kit/http';
import type { Core } from '../../core.ts';
import { auditWords } from '../../directory/audit-words.ts';
import { findPeople } from './people/find-people.ts';

export function auditRoutes(core: Core): Route[] {
  const { db, auditLog, access, apps, methods } = core;
  const readers = access.role('admin', 'auditor');
  const operator = operatorOnly(core.settings.operatorToken);
  const routes = auditLogRoutes(
    { db, auditLog, access: readers, fileName: 'identity-audit-log' },
    {
      ...auditWords(methods.all),
      async namesOf({ uuids, all }) {
        const query = { where: { id: { in: uuids } }, select: { id: true, name: true } } as const;
        const people = await db.prisma.person.findMany(query);
        return [
          ...all.map((id) => ({ id, name: apps.find(id)?.name ?? '' })).filter(({ name }) => name),
          ...people.map((person) => ({ ...person, isPerson: true })),
          ...(await db.prisma.group.findMany(query)),
        ];
      },
      findPeople: (search, most) =>
        findPeople(core, { 'filter[search]': search }, { most, withUsernames: false }),
    },
  );
  return [
    ...routes,
    auditVerificationRoute(core, { path: '/verification', tag: 'Audit log', access: readers }),
    auditVerificationRoute(core, {
      path: '/operator/verification',
      tag: 'Operator',
      access: operator,
    }),
  ];
}
