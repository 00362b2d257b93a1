import { refuseField, resourceType, route, type Reply, type Route } from '@muster/service-kit/http';
import { hasProof } from '../../../access/sessions/proof.ts';
import { changePolicy, policyChanges } from '../../../base/policy/change.ts';
import { policySchema } from '../../../base/policy/policy.ts';
import type { Core } from '../../../core.ts';
import { enforcePolicy } from './enforce-policy.ts';

const policies = resourceType('policies', policySchema);

export function policyRoutes(core: Core): Route[] {
  const { db, access, policy } = core;
  const shared = { path: '/policy', tag: 'Organisation', response: policies.one };
  const current = (): Reply<typeof policies.one> => ({
    data: policies.of('policy', policySchema.parse(policy.get())),
  });
  return [
    route({
      ...shared,
      method: 'GET',
      summary: "Read the organisation's policy",
      access: access.role('admin', 'auditor'),
      handle: async () => current(),
    }),
    route({
      ...shared,
      method: 'PATCH',
      summary: 'Change the policy',
      description: 'What is left out stays. Shorter lengths also apply to sessions that exist.',
      access: access.role('admin'),
      body: policyChanges,
      errors: { 409: 'The caller has not proved the level that they would demand.' },
      async handle({ caller, body }) {
        if (body.minimumAcr && !hasProof(caller.session, body.minimumAcr)) {
          const detail = 'Sign in with a passkey first, so that this cannot lock you out.';
          throw refuseField('/minimumAcr', 'would_lock_out', detail, 409);
        }
        await db.transaction((tx) => changePolicy(core, tx, caller.actor, body));
        await enforcePolicy(core, caller.actor);
        return current();
      },
    }),
  ];
}
