import { ACR, acrRank } from '@muster/token-guard';
import type { Person } from '../../../directory/person.ts';
import type { Policy } from '../../../base/policy/policy.ts';

/** Someone without a smartphone can work with mailed codes, unless more is asked of them. */
export function mayGoWithoutApp(person: Person, policy: Policy): boolean {
  const mailIsEnough = policy.mailedCodes && acrRank(policy.minimumAcr) < acrRank(ACR.otp);
  return mailIsEnough && person.roles.length === 0;
}
