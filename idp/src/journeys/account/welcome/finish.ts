import { msg } from '@muster/i18n/macro';
import { ApiError, type ApiRequest } from '@muster/service-kit/http';
import type { Core } from '../../../core.ts';
import { deadLink } from '../../../directory/links.ts';
import { mayGoWithoutFactor } from '../../../methods/change-proof.ts';
import { hasFactor } from '../../../methods/method.ts';
import { replacePassword } from '../../../methods/password/replace.ts';
import { reportEnrolment } from '../../../methods/totp/enrolment.ts';
import type { TotpKey } from '../../../methods/totp/totp.ts';
import type { Tx } from '../../../runtime.ts';
import { confirmFirstAuthenticator, signInAfter } from '../../sign-in/first-sign-in.ts';
import { savePick } from '../../sign-in/picked-language.ts';
import type { PresentedLink } from '../presented-link.ts';

/** What the first step leaves for the second. Nothing is stored until that ends. */
export interface Draft {
  /** Of a newly chosen password. Without it, the present one was given. */
  hash?: string;
  key: TotpKey;
  expiresAt: number;
}

interface Welcome {
  link: PresentedLink;
  draft: Draft;
  request: ApiRequest;
  /** The language that they picked with the switch. */
  picked: string | undefined;
}

/** Spends the link and signs its holder in. Gives the value of `Set-Cookie`. */
function finish(
  core: Core,
  { link, draft: { hash }, request, picked }: Welcome,
  enrol?: (tx: Tx) => Promise<void>,
): Promise<string> {
  return signInAfter(core, { request, withApp: !!enrol }, async (tx) => {
    const person = await link.spend(tx);
    if (hasFactor(await core.methods.of(tx, person.id))) throw deadLink();
    await savePick(core, tx, { person, actor: link.actor }, picked);
    if (hash) await replacePassword(core, tx, { person, actor: link.actor, hash, verb: 'set' });
    await enrol?.(tx);
    return person.id;
  });
}

export async function finishWithApp(
  core: Core,
  welcome: Welcome,
  code: string,
): Promise<{ setCookie: string; recoveryCodes: string[] }> {
  const { person, actor } = welcome.link;
  const typed = { code, receivedAt: welcome.request.receivedAt };
  const { recoveryCodes, store } = await confirmFirstAuthenticator(core, welcome.draft.key, typed);
  const setCookie = await finish(core, welcome, async (tx) => {
    // What another session has half enrolled must not replace this one later.
    await core.methods.removeFactors(tx, [person.id]);
    await store(tx, person.id);
    await reportEnrolment(core, tx, { person, actor, verb: 'added' });
  });
  return { setCookie, recoveryCodes };
}

export async function finishWithoutApp(core: Core, welcome: Welcome): Promise<string> {
  if (!welcome.draft.hash || !mayGoWithoutFactor(welcome.link.person, core.policy.get())) {
    throw new ApiError(403, 'authenticator_required', msg`Your account needs an authenticator.`);
  }
  return finish(core, welcome);
}
