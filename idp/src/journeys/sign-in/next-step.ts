import { SECOND } from '@muster/service-kit/time';
import { ACR } from '@muster/token-guard';
import { FRESH_SECONDS, mayEnrolByMail } from '../../methods/factors/change-proof.ts';
import { hasFactor } from '../../methods/factors/methods.ts';
import type { Methods } from '../../methods/factors/methods.ts';
import { hasProof } from '../../access/sessions/proof.ts';
import type { Session } from '../../access/sessions/session.ts';
import { needsFirstStep, proofFor } from './demand.ts';
import type { Demand } from './demand.ts';

/** `mailbox` is a mailed code that earns a first authenticator. `unmet` has no way on. */
export type Step = 'password' | 'code' | 'passkey' | 'mailbox' | 'enrol' | 'unmet' | 'done';

/** Decides from stored state alone, so no step can be skipped by asking for a later page. */
export function nextStep(demand: Demand, session: Session, methods: Methods, now: Date): Step {
  if (proofFor(session, demand)) return 'done';
  if (needsFirstStep(session, demand) || demand.acr === ACR.password) return 'password';
  if (demand.acr === ACR.passkey) return methods.passkey ? 'passkey' : 'unmet';
  if (hasFactor(methods) || (demand.acr === ACR.email && methods.email)) return 'code';
  if (!mayEnrolByMail(session.person, methods)) return 'unmet';

  const fresh = now.getTime() - FRESH_SECONDS * SECOND;
  // The password comes first, so it may be older by the life of a mailed code.
  if (Number(session.passwordAt) < fresh - 600 * SECOND) return 'password';
  return hasProof(session, ACR.email, fresh) ? 'enrol' : 'mailbox';
}
