import type { ApiRequest } from '@muster/service-kit/http';
import { ACR } from '@muster/token-guard';
import type { Acr } from '@muster/token-guard';
import { deadLink } from '../../directory/links.ts';
import type { Core } from '../../core.ts';
import { wrongEnrolmentCode } from '../../methods/factors/enrolment.ts';
import { newRecoverySet, replaceRecoveryCodes } from '../../methods/factors/recovery-codes.ts';
import { matchingStep } from '../../methods/factors/totp.ts';
import type { TotpKey } from '../../methods/factors/totp.ts';
import type { Tx } from '../../runtime.ts';

// Set-up and an invitation end alike: with no session yet, a link's holder enrols and is signed in.

interface FirstAuthenticator {
  recoveryCodes: string[];
  store(tx: Tx, personId: string): Promise<void>;
}

/** Slow, so call it before the transaction. @throws ApiError 400 for a wrong code. */
export async function confirmFirstAuthenticator(
  { clock, factors }: Core,
  key: TotpKey,
  code: string,
): Promise<FirstAuthenticator> {
  const lastStep = matchingStep(key, code, clock.now());
  if (lastStep === undefined) throw wrongEnrolmentCode();
  const { codes, hashes } = await newRecoverySet();
  return {
    recoveryCodes: codes,
    async store(tx, personId) {
      await factors.authenticators.add(tx, [{ personId, key, lastStep }]);
      await replaceRecoveryCodes(tx, personId, hashes);
    },
  };
}

/**
 * Signs in the person whose id `work` gives, in the same transaction. They have just given a
 * password, and the proof of `acr`. Gives the value of `Set-Cookie`.
 */
export async function signInAfter(
  { db, sessions }: Core,
  { request, acr }: { request: ApiRequest; acr: Acr },
  work: (tx: Tx) => Promise<string>,
): Promise<string> {
  const current = await sessions.ofBrowser(request);
  return db.transaction(async (tx) => {
    const personId = await work(tx);
    const opened = await sessions.open(tx, { personId, acr, client: request.client, current });
    if (!opened) throw deadLink();
    await sessions.raise(tx, opened.session.id, ACR.password);
    return opened.setCookie;
  });
}
