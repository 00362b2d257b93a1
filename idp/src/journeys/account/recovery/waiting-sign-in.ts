import { HOUR } from '@muster/service-kit/time';
import { defineCookie } from '../../../access/sessions/cookie.ts';
import { readFlow, type Flow } from '../../../access/sessions/flow.ts';
import type { PageInput } from '../../../base/pages/page.ts';
import type { Core } from '../../../core.ts';

/** Browsers drop a cookie of over 4 kB, and proxies refuse long headers. */
const LONGEST_TICKET = 3000;

/**
 * The sign-in that someone left in order to reset their password. It waits in a cookie and not in
 * the mailed link: only this browser can finish it, and a stranger can ask for the link.
 */
export interface WaitingSignIn {
  /** Headers that keep the flow in the page's address, or forget an earlier one. */
  keep(input: PageInput): Record<string, string>;
  find(input: PageInput): { path: string; flow: Flow } | undefined;
}

export function waitingSignIn({ settings, tickets }: Core): WaitingSignIn {
  const cookie = defineCookie(settings.issuer, 'muster_waiting');
  return {
    keep({ query }) {
      const ticket = encodeURIComponent(query.get('flow') ?? '');
      const fits = readFlow(tickets, query) && ticket.length <= LONGEST_TICKET;
      return { 'Set-Cookie': fits ? cookie.set(ticket, HOUR) : cookie.clear() };
    },
    find({ request }) {
      const query = new URLSearchParams(`flow=${cookie.read(request) ?? ''}`);
      const flow = readFlow(tickets, query);
      return flow && { path: `/sign-in?${query}`, flow };
    },
  };
}
