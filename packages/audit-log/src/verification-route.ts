import { findingShape, logStages, runStep, stepCursor } from '@muster/service-kit/chained-log';
import type { AuditLog } from '@muster/service-kit/audit';
import type { Database } from '@muster/service-kit/database';
import { pageMeta, resourceType, route } from '@muster/service-kit/http';
import type { AccessRule, Route } from '@muster/service-kit/http';
import { z } from 'zod';

const steps = resourceType(
  'audit-verification-steps',
  z.object({
    auditEntries: z.int().describe('Checked in this step.'),
    findings: z.array(z.object({ ...findingShape, record: z.literal('entry') })),
  }),
);

/** For a service that has nothing else to verify. */
export function auditVerificationRoute(
  { db, auditLog }: { db: Database<unknown>; auditLog: AuditLog },
  where: { path: string; tag: string; access: AccessRule<unknown> },
): Route {
  return route({
    ...where,
    method: 'GET',
    summary: 'Check the next part of the audit log',
    query: z.object({ 'page[after]': stepCursor }),
    response: steps.one.extend({ meta: pageMeta }),
    bulk: 'shared',
    async handle({ query: { 'page[after]': after }, request }) {
      const { counts, findings, nextCursor } = await runStep(db, logStages(auditLog.chain), after);
      const auditEntries = counts.audit_log ?? 0;
      const worded = findings.map((each) => ({ ...each, message: request.say(each.message) }));
      const data = steps.of(after ?? 'first', { auditEntries, findings: worded });
      return { data, meta: { nextCursor } };
    },
  });
}
