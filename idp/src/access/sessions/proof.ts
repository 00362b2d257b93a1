import { epochSeconds } from '@muster/service-kit/time';
import { ACR, acrRank } from '@muster/token-guard';
import type { Acr } from '@muster/token-guard';

/** When a session last gave the proof of each level. */
export interface ProofTimes {
  passwordAt: Date | null;
  emailAt: Date | null;
  otpAt: Date | null;
  passkeyAt: Date | null;
}

export interface Proof {
  acr: Acr;
  at: Date;
}

export const LEVELS = {
  [ACR.passkey]: { field: 'passkeyAt', column: 'passkey_at', amr: ['pop', 'mfa'] },
  [ACR.otp]: { field: 'otpAt', column: 'otp_at', amr: ['pwd', 'otp', 'mfa'] },
  [ACR.email]: { field: 'emailAt', column: 'email_at', amr: ['pwd', 'email'] },
  [ACR.password]: { field: 'passwordAt', column: 'password_at', amr: ['pwd'] },
} as const;

const HIGHEST_FIRST = Object.keys(LEVELS) as Acr[];

/** The highest level that was proved at or after `since`, with that level's own time. */
export function bestProof(times: ProofTimes, since = 0): Proof | undefined {
  for (const acr of HIGHEST_FIRST) {
    const at = times[LEVELS[acr].field];
    if (at && at.getTime() >= since) return { acr, at };
  }
  return undefined;
}

export function hasProof(times: ProofTimes, acr: Acr, since = 0): boolean {
  const best = bestProof(times, since);
  return best !== undefined && acrRank(best.acr) >= acrRank(acr);
}

export function higherOf(first: Acr, ...others: Acr[]): Acr {
  return others.reduce((high, acr) => (acrRank(acr) > acrRank(high) ? acr : high), first);
}

export function proofClaims({ acr, at }: Proof): { acr: Acr; amr: string[]; auth_time: number } {
  return { acr, amr: [...LEVELS[acr].amr], auth_time: epochSeconds(at) };
}
