import type { ApiRequest } from '@muster/service-kit/http';
import type { Tickets } from '../../base/pages/tickets.ts';
import type { Runtime } from '../../runtime.ts';
import { defineCookie } from './cookie.ts';

/**
 * What a page must show again after a reload or in a second tab, and only to this browser. A value
 * is read only under the `owner` that it was set for, such as a link's token or a person's id.
 */
export interface SealedCookie<Value> {
  read(request: Pick<ApiRequest, 'cookie'>, owner: string): Value | undefined;
  /** The value of a `Set-Cookie` header. */
  set(value: Value, owner: string): string;
  clear(): string;
}

export function sealedCookie<Value>(
  { settings, clock, tickets }: Runtime & { tickets: Tickets },
  name: string,
  lifeMs: number,
): SealedCookie<Value> {
  const cookie = defineCookie(settings.issuer, name);
  return {
    read(request, owner) {
      const kept = tickets.read<{ value: Value; until: number }>(
        `${name} ${owner}`,
        cookie.read(request),
      );
      return kept && kept.until > +clock.now() ? kept.value : undefined;
    },
    set: (value, owner) =>
      cookie.set(
        tickets.write(`${name} ${owner}`, { value, until: +clock.now() + lifeMs }),
        lifeMs,
      ),
    clear: cookie.clear,
  };
}
