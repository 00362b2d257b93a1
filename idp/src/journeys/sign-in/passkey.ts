import type { Client } from '@muster/service-kit/http';
import { ApiError } from '@muster/service-kit/http';
import { ACR } from '@muster/token-guard';
import type { Core } from '../../core.ts';
import type { Answer } from '../../methods/factors/passkeys.ts';
import type { Session } from '../../access/sessions/session.ts';

export const SIGN_IN = 'sign-in';

/** Opens a session, or raises the one that the passkey's owner has. Gives its `Set-Cookie`. */
export async function signInByPasskey(
  { db, sessions, factors }: Core,
  client: Client,
  current: Session | undefined,
  answer: Answer,
): Promise<string> {
  const { personId, spend } = await factors.passkeys.check(SIGN_IN, answer);
  return db.transaction(async (tx) => {
    await spend(tx);
    const opened = await sessions.open(tx, { personId, acr: ACR.passkey, client, current });
    if (opened) return opened.setCookie;
    throw new ApiError(403, 'deactivated', 'This account is deactivated. Ask an admin.');
  });
}
