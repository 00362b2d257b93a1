import { audit } from '@muster/service-kit/audit';
import { ApiError } from '@muster/service-kit/http';
import type { ApiRequest } from '@muster/service-kit/http';
import { after, DAY } from '@muster/service-kit/time';
import { ACR } from '@muster/token-guard';
import { lockDirectory } from '../accounts/conflicts.ts';
import { findLink, issueLink, spendLink } from '../accounts/links.ts';
import { hasActiveAdmin } from '../accounts/person.ts';
import type { Profile } from '../accounts/person.ts';
import type { Core } from '../core.ts';
import { wrongEnrolmentCode } from '../factors/enrolment.ts';
import { newRecoverySet, replaceRecoveryCodes } from '../factors/recovery-codes.ts';
import { matchingStep } from '../factors/totp.ts';
import type { TotpKey } from '../factors/totp.ts';
import { setPasswordHashes } from '../passwords/store.ts';

const PURPOSE = 'setup';

/** The first admin, between the two steps of set-up. Nothing is stored until a code confirms it. */
export interface Candidate {
  profile: Profile;
  passwordHash: string;
  key: TotpKey;
}

/** Voids any earlier link. Gives null once there is an admin. */
export function newSetupLink({ db, clock, settings }: Core): Promise<string | null> {
  return db.sqlTransaction(async (tx) => {
    await tx.execute('DELETE FROM links WHERE purpose = $1', [PURPOSE]);
    if (await hasActiveAdmin(tx)) return null;
    const token = await issueLink(tx, { purpose: PURPOSE, expiresAt: after(clock.now(), DAY) });
    return `${settings.issuer}/setup?token=${token}`;
  });
}

export async function isSetupOpen({ db, clock }: Core, token: string): Promise<boolean> {
  return !!(await findLink(db, PURPOSE, token, clock.now())) && !(await hasActiveAdmin(db));
}

/** Signs them in too: they have just given a password and a code. */
export async function createFirstAdmin(
  { db, clock, people, factors, sessions }: Core,
  { profile, passwordHash, key }: Candidate,
  { token, code, request }: { token: string; code: string; request: ApiRequest },
): Promise<{ setCookie: string; recoveryCodes: string[] }> {
  const { client } = request;
  const at = clock.now();
  const lastStep = matchingStep(key, code, at);
  if (lastStep === undefined) throw wrongEnrolmentCode();
  const personId = profile.id;
  const actor = { type: 'person', id: personId, ...client } as const;
  const { codes, hashes } = await newRecoverySet();
  const current = await sessions.ofBrowser(request);

  return db.sqlTransaction(async (tx) => {
    await lockDirectory(tx);
    if (!(await spendLink(tx, PURPOSE, token, at)) || (await hasActiveAdmin(tx))) {
      throw new ApiError(410, 'link_used', 'Muster has been set up already. Go on to sign in.');
    }
    await people.save(tx, actor, [{ after: profile }]);
    await setPasswordHashes(tx, [{ personId, hash: passwordHash }]);
    await factors.authenticators.add(tx, [{ personId, key, lastStep }]);
    await replaceRecoveryCodes(tx, personId, hashes);
    await audit(tx, { at, action: 'setup.finished', actor, targetId: personId });
    const opened = await sessions.open(tx, { personId, acr: ACR.otp, client, current });
    if (!opened) throw new Error('The first admin is not active.');
    await sessions.raise(tx, opened.session.id, ACR.password);
    return { setCookie: opened.setCookie, recoveryCodes: codes };
  });
}
