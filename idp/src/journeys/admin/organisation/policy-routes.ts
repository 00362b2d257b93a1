import { msg } from '@muster/i18n/macro';
import { refuseField, type Reply, type Route } from '@muster/service-kit/http';
import { checkIfMatch, etagOf, taggedRoute, taggedType } from '@muster/service-kit/preconditions';
import { hasProof } from '../../../access/sessions/proof.ts';
import { changePolicy, lockPolicy, policyChanges } from '../../../base/policy/change.ts';
import { policySchema, withDefaults } from '../../../base/policy/policy.ts';
import type { Core } from '../../../core.ts';
import { enforcePolicy } from './enforce-policy.ts';

const policies = taggedType('policies', policySchema);

export function policyRoutes(core: Core): Route[] {
  const { db, access, policy } = core;
  const shared = { path: '/policy', tag: 'Organisation', response: policies.one };
  const current = (): Reply<typeof policies.one> => {
    const rules = policySchema.parse(policy.get());
    return { data: policies.of('policy', rules, etagOf(rules)) };
  };
  return [
    taggedRoute({
      ...shared,
      method: 'GET',
      summary: "Read the organisation's policy",
      access: access.role('admin', 'auditor'),
      handle: async () => current(),
    }),
    taggedRoute({
      ...shared,
      method: 'PATCH',
      summary: 'Change the policy',
      description: 'What is left out stays. Shorter lengths also apply to sessions that exist.',
      access: access.role('admin'),
      body: policyChanges,
      errors: { 409: 'The caller has not proved the level that they would demand.' },
      async handle({ caller, body, request }) {
        if (body.minimumAcr && !hasProof(caller.session, body.minimumAcr)) {
          const detail = msg`Sign in with a passkey first, so that this cannot lock you out.`;
          throw refuseField('/minimumAcr', 'would_lock_out', detail, 409);
        }
        await db.transaction(async (tx) => {
          checkIfMatch(request, etagOf(withDefaults((await lockPolicy(tx))?.values)));
          await changePolicy(core, tx, caller.actor, body);
        });
        await enforcePolicy(core, caller.actor);
        return current();
      },
    }),
  ];
}
