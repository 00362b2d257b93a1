import { Trans } from '@muster/i18n/macro';
import { Said } from '@muster/i18n/react';
import { MINUTE } from '@muster/service-kit/time';
import { Notice, RecoveryCodes } from '@muster/ui';
import { sealedCookie, type SealedCookie } from '../../access/sessions/sealed-cookie.ts';
import { Onward } from '../../base/pages/document.tsx';
import type { Outcome } from '../../base/pages/outcome.tsx';
import type { Page, PageReply, View } from '../../base/pages/page.ts';
import type { MethodParts } from '../method.ts';

const PATH = '/recovery-codes';

type Occasion = Required<Omit<Outcome, 'aside'>>;

const cookieOf = (parts: MethodParts): SealedCookie<string[]> =>
  sealedCookie(parts, 'muster_new_codes', 15 * MINUTE);

function codesView({ onward, ...words }: Occasion, address: string, codes?: string[]): View {
  const body = (
    <>
      {codes ? (
        <RecoveryCodes codes={codes} />
      ) : (
        <Notice>
          <Trans>
            Your recovery codes are no longer shown. If you have not saved them, make new ones under
            Security.
          </Trans>
        </Notice>
      )}
      <Onward href={`${address}&saved`}>
        <Said words={onward.label} />
      </Onward>
    </>
  );
  return { ...words, body };
}

/** Shows a new set, which this browser sees again until the person goes on. */
export function showNewCodes(
  parts: MethodParts,
  occasion: Occasion,
  given: {
    personId: string;
    codes: string[];
    /** Other values of `Set-Cookie`. */
    cookies?: string[];
    /** The ticket of a sign-in that waits. It is then the way on. */
    flow?: string | null;
  },
): PageReply {
  const { personId, codes, cookies = [], flow } = given;
  const ticket = parts.tickets.write('new-codes', occasion);
  const address = `${PATH}?${new URLSearchParams({ ticket, ...(flow && { flow }) })}`;
  const headers = { 'Set-Cookie': [...cookies, cookieOf(parts).set(codes, personId)] };
  return { address, headers, view: codesView(occasion, address, codes) };
}

export function newCodesPage(parts: MethodParts): Page {
  const { tickets, sessions } = parts;
  return {
    path: PATH,
    async get({ request, query }) {
      const occasion = tickets.read<Occasion>('new-codes', query.get('ticket'));
      if (!occasion) return { redirect: '/' };
      const cookie = cookieOf(parts);
      if (query.has('saved')) {
        const flow = query.get('flow');
        const waiting = flow && `/sign-in?${new URLSearchParams({ flow })}&selected`;
        return {
          redirect: waiting || occasion.onward.href,
          headers: { 'Set-Cookie': cookie.clear() },
        };
      }
      const session = await sessions.ofBrowser(request);
      const codes = session && cookie.read(request, session.person.id);
      return { view: codesView(occasion, `${PATH}?${query}`, codes) };
    },
  };
}
