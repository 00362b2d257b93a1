import { auditLogRoutes, auditVerificationRoute } from '@muster/audit-log';
import { operatorOnly, type Route } from '@muster/service-kit/http';
import type { Core } from '../../core.ts';
import { auditSource } from './audit-source.ts';

export function auditRoutes(core: Core): Route[] {
  const { db, auditLog, access } = core;
  const readers = access.role('admin', 'auditor');
  const operator = operatorOnly(core.settings.operatorToken);
  const routes = auditLogRoutes(
    { db, auditLog, access: readers, fileName: 'identity-audit-log' },
    auditSource(core),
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
