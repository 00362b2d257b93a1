import { createQuota, networkOf, tooManyRequests, type Client } from '@muster/service-kit/http';
import type { Quota } from '@muster/service-kit/http';
import { HOUR, MINUTE } from '@muster/service-kit/time';
import type { Runtime } from '../../runtime.ts';

/** For the forms that let a stranger send mail. A whole office shares one address. */
export function createAddressLimit(
  runtime: Runtime,
  name: string,
): (client: Client) => Promise<void> {
  const take = createQuota(runtime, { name, most: 200, periodMs: 10 * MINUTE });
  return async ({ address }) => {
    const wait = await take(networkOf(address));
    if (wait > 0) throw tooManyRequests('rate_limited', 'Too many requests from here.', wait);
  };
}

/** How many links of one kind go to one person or mailbox. */
export function createLinkQuota(runtime: Runtime, name: string): Quota {
  return createQuota(runtime, { name, most: 5, periodMs: HOUR });
}
