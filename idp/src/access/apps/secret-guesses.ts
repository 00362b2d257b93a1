import { networkOf } from '@muster/service-kit/http';
import { createLocalSlowDown } from '@muster/service-kit/limits';
import { MINUTE, SECOND, type Clock } from '@muster/service-kit/time';
import type { App } from './app.ts';

/** Muster's own secrets have 43 characters. Only an apply file can give a shorter one. */
const UNGUESSABLE_LENGTH = 32;

/** Says whether a caller's secret, in one of its spellings, is the app's. @throws ApiError 429. */
export type CheckSecret = (app: App, spellings: string[], address: string) => boolean;

/**
 * Slows wrong secrets for each app and network, so a stranger elsewhere never holds the app up. It
 * counts in memory, which keeps a round trip out of every token request.
 */
export function slowWrongSecrets(
  clock: Clock,
  hasSecret: (app: App, secret: string) => boolean,
): CheckSecret {
  const rule = { free: 20, longestWaitMs: MINUTE, forgetOneMs: 30 * SECOND };
  const guesses = createLocalSlowDown(clock, rule);
  return (app, spellings, address) => {
    const right = spellings.find((secret) => hasSecret(app, secret));
    // Such a secret need not wait, so not even a stranger on the app's own network can lock it out.
    if (right !== undefined && right.length >= UNGUESSABLE_LENGTH) return true;
    const key = `${networkOf(address)} ${app.clientId}`;
    if (right === undefined) guesses.count(key);
    else guesses.check(key);
    return right !== undefined;
  };
}
