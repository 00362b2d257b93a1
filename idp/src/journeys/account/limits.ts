import { msg } from '@muster/i18n/macro';
import { createQuota, networkOf, tooManyRequests, type Client } from '@muster/service-kit/http';
import type { Quota } from '@muster/service-kit/http';
import { createAllowance } from '@muster/service-kit/limits';
import { HOUR, MINUTE } from '@muster/service-kit/time';
import type { Runtime } from '../../runtime.ts';

/** For the forms that let a stranger send mail. A whole office shares one address. */
export function createAddressLimit(
  runtime: Runtime,
  name: string,
): (client: Client) => Promise<void> {
  const [most, periodMs] = [200, 10 * MINUTE];
  // First, so that many networks together fill neither the outbox nor Redis with their counts.
  const allowance = createAllowance(runtime.clock, { each: most, overall: 10 * most, periodMs });
  const take = createQuota(runtime, { name, most, periodMs });
  return async ({ address }) => {
    const network = networkOf(address);
    const wait = allowance.take(network) || (await take(network));
    if (wait > 0) throw tooManyRequests('rate_limited', msg`Too many requests.`, wait);
  };
}

/** How many links of one kind go to one person or mailbox. */
export function createLinkQuota(runtime: Runtime, name: string): Quota {
  return createQuota(runtime, { name, most: 5, periodMs: HOUR });
}
