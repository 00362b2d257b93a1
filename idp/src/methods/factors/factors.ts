import type { Cached } from '../../base/events/feed.ts';
import type { Notify } from '../../base/mail/notices.ts';
import type { Tickets } from '../../base/pages/tickets.ts';
import type { Policy } from '../../base/policy/policy.ts';
import type { Runtime } from '../../runtime.ts';
import type { Sessions } from '../../access/sessions/sessions.ts';
import { openAuthenticators } from './authenticators.ts';
import type { Authenticators } from './authenticators.ts';
import { createEnrolment } from './enrolment.ts';
import type { Enrolment } from './enrolment.ts';
import { openMailedCodes } from './mailed-codes.ts';
import type { MailedCodes } from './mailed-codes.ts';
import { codeStateOf } from './methods.ts';
import type { CodeState } from './methods.ts';
import { createPasskeys } from './passkeys.ts';
import type { Passkeys } from './passkeys.ts';
import { createVerifier } from './verifier.ts';
import type { VerifyCode } from './verifier.ts';

export interface Factors {
  authenticators: Authenticators;
  mailedCodes: MailedCodes;
  enrolment: Enrolment;
  passkeys: Passkeys;
  verify: VerifyCode;
  /** Not inside a transaction. */
  stateOf(personId: string): Promise<CodeState>;
}

interface Parts extends Runtime {
  policy: Cached<Policy>;
  sessions: Sessions;
  notify: Notify;
  tickets: Tickets;
}

export async function openFactors(parts: Parts): Promise<Factors> {
  const { db, clock, policy } = parts;
  const authenticators = await openAuthenticators(parts);
  const mailedCodes = await openMailedCodes(parts);
  return {
    authenticators,
    mailedCodes,
    enrolment: createEnrolment({ ...parts, authenticators }),
    passkeys: createPasskeys(parts),
    verify: createVerifier({ ...parts, authenticators, mailedCodes }),
    stateOf: (personId) => codeStateOf(db, personId, policy.get(), clock.now()),
  };
}
