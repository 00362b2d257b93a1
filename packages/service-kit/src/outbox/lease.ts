import { SECOND } from '../time/index.ts';

/** Work whose worker has been silent for this long goes to another. */
export const LEASE = 10 * SECOND;

/** Keeps renewing a lease during slow work. No renewal is under way once it has ended. */
export async function underLease<Result>(
  work: Promise<Result>,
  renew: () => Promise<unknown>,
): Promise<Result> {
  let renewal: Promise<unknown> = Promise.resolve();
  // The next renewal makes up for one that fails.
  const timer = setInterval(() => {
    renewal = renewal.then(renew).catch(() => {});
  }, LEASE / 4);
  try {
    return await work;
  } finally {
    clearInterval(timer);
    await renewal;
  }
}
