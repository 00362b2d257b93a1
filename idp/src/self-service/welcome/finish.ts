import type { Sql } from '@muster/service-kit/database';
import { ApiError } from '@muster/service-kit/http';
import type { ApiRequest } from '@muster/service-kit/http';
import { ACR, acrRank } from '@muster/token-guard';
import type { Acr } from '@muster/token-guard';
import { deadLink } from '../../accounts/links.ts';
import type { Person } from '../../accounts/person.ts';
import type { Core } from '../../core.ts';
import { reportEnrolment, wrongEnrolmentCode } from '../../factors/enrolment.ts';
import { isEnrolled } from '../../factors/methods.ts';
import { newRecoverySet, replaceRecoveryCodes } from '../../factors/recovery-codes.ts';
import { removeFactors } from '../../factors/remove.ts';
import { matchingStep } from '../../factors/totp.ts';
import type { TotpKey } from '../../factors/totp.ts';
import type { Policy } from '../../policy/policy.ts';
import type { HeldLink } from '../held-links.ts';
import { replacePassword } from '../password/replace.ts';

/** What the first step leaves for the second. Nothing is stored until that ends. */
export interface Draft {
  /** Of a newly chosen password. Without it, the present one was given. */
  hash?: string;
  key: TotpKey;
  expiresAt: number;
}

interface Welcome {
  link: HeldLink;
  draft: Draft;
  request: ApiRequest;
}

/** Someone without a smartphone can work with mailed codes, unless more is asked of them. */
export function mayGoWithoutApp(person: Person, policy: Policy): boolean {
  const mailIsEnough = policy.mailedCodes && acrRank(policy.minimumAcr) < acrRank(ACR.otp);
  return mailIsEnough && person.roles.length === 0;
}

/** Spends the link and signs its holder in. Gives the value of `Set-Cookie`. */
async function finish(
  core: Core,
  { link, draft: { hash }, request }: Welcome,
  acr: Acr,
  enrol?: (tx: Sql) => Promise<void>,
): Promise<string> {
  const { db, sessions } = core;
  const current = await sessions.ofBrowser(request);
  return db.sqlTransaction(async (tx) => {
    const person = await link.spend(tx);
    if (await isEnrolled(tx, person.id)) throw deadLink();
    if (hash) await replacePassword(core, tx, { person, actor: link.actor, hash, verb: 'set' });
    await enrol?.(tx);
    const { client } = request;
    const opened = await sessions.open(tx, { personId: person.id, acr, client, current });
    if (!opened) throw deadLink();
    await sessions.raise(tx, opened.session.id, ACR.password);
    return opened.setCookie;
  });
}

export async function finishWithApp(
  core: Core,
  welcome: Welcome,
  code: string,
): Promise<{ setCookie: string; recoveryCodes: string[] }> {
  const { clock, factors } = core;
  const { person, actor } = welcome.link;
  const { key } = welcome.draft;
  const lastStep = matchingStep(key, code, clock.now());
  if (lastStep === undefined) throw wrongEnrolmentCode();
  const { codes, hashes } = await newRecoverySet();
  const setCookie = await finish(core, welcome, ACR.otp, async (tx) => {
    // What another session has half enrolled must not replace this one later.
    await removeFactors(tx, [person.id]);
    await factors.authenticators.add(tx, [{ personId: person.id, key, lastStep }]);
    await replaceRecoveryCodes(tx, person.id, hashes);
    await reportEnrolment(core, tx, { person, actor, verb: 'added' });
  });
  return { setCookie, recoveryCodes: codes };
}

export async function finishWithoutApp(core: Core, welcome: Welcome): Promise<string> {
  if (!welcome.draft.hash || !mayGoWithoutApp(welcome.link.person, core.policy.get())) {
    throw new ApiError(403, 'authenticator_required', 'Your account needs an authenticator.');
  }
  return finish(core, welcome, ACR.password);
}
