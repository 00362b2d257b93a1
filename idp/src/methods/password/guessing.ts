import { createSlowDown, networkOf, tooManyRequests } from '@muster/service-kit/http';
import type { SlowDown } from '@muster/service-kit/http';
import { HOUR, MINUTE, SECOND } from '@muster/service-kit/time';
import type { Runtime } from '../../runtime.ts';

const MOST_QUEUED = 100;

/** For wrong passwords under one name. */
export const PASSWORD_BACK_OFF = { free: 5, longestWaitMs: 15 * MINUTE, forgetOneMs: HOUR };

/** Whose failures a password attempt counts as. A known device is not limited by its address. */
export interface Guesser {
  key: string;
  address?: string | undefined;
}

export interface GuessLimiter {
  /** @throws ApiError 429 while the guesser must wait. */
  check(guesser: Guesser): Promise<void>;
  clearFailures(key: string): Promise<void>;
  /** Runs the attempt unless the guesser must wait. Undefined counts as a failure. */
  attempt<Result>(
    guesser: Guesser,
    tryIt: () => Promise<Result | undefined>,
  ): Promise<Result | undefined>;
}

export function createGuessLimiter(runtime: Runtime): GuessLimiter {
  const byAccount = createSlowDown(runtime, { name: 'account', ...PASSWORD_BACK_OFF });
  // Generous, because a whole office shares an address, and its typing errors with it.
  const byAddress = createSlowDown(runtime, {
    name: 'address',
    free: 100,
    longestWaitMs: MINUTE,
    forgetOneMs: 3 * SECOND,
  });
  const queues = new Map<string, { length: number; last: Promise<unknown> }>();

  /** Gives the account's answer. */
  async function onBoth<Result>(
    { key, address }: Guesser,
    step: (slowDown: SlowDown, key: string) => Promise<Result>,
  ): Promise<Result> {
    const steps = [step(byAccount, key), address && step(byAddress, networkOf(address))] as const;
    return (await Promise.all(steps))[0];
  }
  const check = (guesser: Guesser): Promise<boolean> =>
    onBoth(guesser, (slowDown, key) => slowDown.check(key));

  /** One attempt on a key at a time, so that parallel guesses cannot outrun the count. */
  function serialised<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const queue = queues.get(key) ?? { length: 0, last: Promise.resolve() };
    if (queue.length >= MOST_QUEUED) {
      throw tooManyRequests('slow_down', 'Too many attempts at once.', SECOND);
    }
    const turn = queue.last.then(work);
    queue.length += 1;
    queue.last = turn.catch(() => {}).then(() => --queue.length === 0 && queues.delete(key));
    queues.set(key, queue);
    return turn;
  }

  return {
    check: async (guesser) => void (await check(guesser)),
    clearFailures: (key) => byAccount.clear(key),
    attempt: async (guesser, tryIt) =>
      serialised(guesser.key, async () => {
        const hasFailed = await check(guesser);
        const result = await tryIt();
        if (result === undefined) await onBoth(guesser, (slowDown, key) => slowDown.fail(key));
        else if (hasFailed) await byAccount.clear(guesser.key);
        return result;
      }),
  };
}
