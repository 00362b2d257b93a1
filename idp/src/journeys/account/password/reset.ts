import { ApiError } from '@muster/service-kit/http';
import { ACR } from '@muster/token-guard';
import type { Acr } from '@muster/token-guard';
import type { Core } from '../../../core.ts';
import { isEnrolled } from '../../../methods/factors/methods.ts';
import type { Answer } from '../../../methods/factors/passkeys.ts';
import { hashNewPassword } from '../../../methods/password/new-password.ts';
import type { Tx } from '../../../runtime.ts';
import type { HeldLink } from '../held-links.ts';
import { replacePassword } from './replace.ts';

export const RESET = 'reset';

interface Reset {
  newPassword: string;
  /** From the authenticator, or a recovery code. A mailed code does not count. */
  code?: string | undefined;
  passkey?: Answer | undefined;
}

function secondFactorRequired(): ApiError {
  const detail = 'This account has a second factor. Give its code, or a recovery code.';
  return new ApiError(403, 'second_factor_required', detail, { source: { pointer: '/code' } });
}

/** A refusal leaves the link unspent, and a weak password the code too. */
export async function resetPassword(
  core: Core,
  link: HeldLink,
  { newPassword, code, passkey }: Reset,
): Promise<void> {
  const { db, passwords, factors } = core;
  const { person, actor } = link;
  const hash = await hashNewPassword(core, person, newPassword, 'newPassword');

  async function finish(tx: Tx, acr?: Acr): Promise<void> {
    await link.spend(tx);
    if (!acr && (await isEnrolled(tx, person.id))) throw secondFactorRequired();
    await replacePassword(core, tx, { person, actor: { ...actor, acr }, hash, verb: 'reset' });
  }

  if (passkey) {
    const assertion = await factors.passkeys.check(`${RESET} ${link.token}`, passkey);
    await db.transaction((tx) => assertion.spend(tx).then(() => finish(tx, ACR.passkey)));
  } else if (code && (await isEnrolled(db, person.id))) {
    await factors.verify({ person, code, actor }, (tx, { acr }) => finish(tx, acr));
  } else {
    await db.transaction((tx) => finish(tx));
  }
  // Whoever forgot a password has usually guessed at it first.
  await passwords.forgive(person);
}
