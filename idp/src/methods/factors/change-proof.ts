import { ApiError } from '@muster/service-kit/http';
import { ACR } from '@muster/token-guard';
import type { Assurance } from '@muster/token-guard';
import type { Person } from '../../directory/person.ts';
import type { Policy } from '../../base/policy/policy.ts';
import { requireAssurance } from '../../access/callers/caller.ts';
import type { Caller } from '../../access/callers/caller.ts';
import type { Tx } from '../../runtime.ts';
import { codeStateOf, hasFactor } from './methods.ts';
import type { Methods } from './methods.ts';

/** How recent the proof for a change of email, password or factors must be, in seconds. */
export const FRESH_SECONDS = 300;

/** A password alone never earns `otp`, and a mailbox never earns it for the holder of a role. */
export function mayEnrolByMail(person: Person, methods: Methods): boolean {
  return methods.email && person.roles.length === 0;
}

/** What adding or removing a factor needs, beside the password. @throws ApiError 403. */
export function proofToChangeFactors(person: Person, methods: Methods): Assurance {
  if (hasFactor(methods)) return { acr: ACR.otp, maxAge: FRESH_SECONDS };
  if (mayEnrolByMail(person, methods)) return { acr: ACR.email, maxAge: FRESH_SECONDS };
  const detail = 'Your first authenticator needs a link from an admin. Ask one for it.';
  throw new ApiError(403, 'enrolment_link_required', detail);
}

/**
 * For the end of an enrolment, under the code lock. Since its start the person may have got a factor
 * or a role, and then a mailed code no longer earns one. @throws ApiError 401 or 403.
 */
export async function checkStillAllowed(
  tx: Tx,
  caller: Caller,
  policy: Policy,
  now: Date,
): Promise<void> {
  const { methods } = await codeStateOf(tx, caller.person.id, policy, now);
  const { acr } = proofToChangeFactors(caller.person, methods);
  requireAssurance({ ...caller, token: undefined }, { acr }, now);
}

/** What a change of password, or a deactivation, needs. */
export function proofToChangePassword(_person: Person, methods: Methods): Assurance {
  return hasFactor(methods) ? { acr: ACR.otp, maxAge: FRESH_SECONDS } : { acr: ACR.password };
}

/** What a new email needs, beside the password. @throws ApiError 403. */
export function proofToChangeEmail(_person: Person, methods: Methods): Assurance {
  if (hasFactor(methods)) return { acr: ACR.otp, maxAge: FRESH_SECONDS };
  if (methods.email) return { acr: ACR.email, maxAge: FRESH_SECONDS };
  const detail = 'A new email needs an authenticator. Ask an admin to change it for you.';
  throw new ApiError(403, 'second_factor_required', detail);
}
