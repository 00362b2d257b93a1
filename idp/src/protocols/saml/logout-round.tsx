import { hashToken } from '@muster/service-kit/crypto';
import type { ApiRequest } from '@muster/service-kit/http';
import { Onward } from '../../base/pages/document.tsx';
import type { PageReply } from '../../base/pages/page.ts';
import { signedOutView } from '../../journeys/sign-in/sign-out-views.tsx';
import { toServiceProvider } from './context.ts';
import type { Saml } from './context.ts';
import { LOGOUT_LIFE, logoutRequest } from './logout-request.ts';
import { issued, newId, statusElement } from './messages.ts';
import { send } from './send.tsx';
import { takeSignIns } from './sign-ins.ts';
import type { SignIn } from './sign-ins.ts';

/** The app that asked for the sign-out, and awaits an answer. */
export interface Asker {
  clientId: string;
  requestId: string | undefined;
  relayState: string | undefined;
}

/** A browser's way past the SAML apps of a session that has already ended. */
export interface Round {
  waiting: SignIn[];
  /** The names of apps that may still have the person signed in. */
  missed: string[];
  asker?: Asker;
  /** Where a sign-out that began outside SAML goes on. */
  returnTo?: string | undefined;
}

type Paused = Round & { at: Pick<SignIn, 'clientId'> & { name: string } };

const keyOf = (requestId: string): string => `saml-logout:${requestId}`;

async function finish(saml: Saml, { missed, asker, returnTo }: Round): Promise<PageReply> {
  if (returnTo) return { redirect: returnTo };
  const provider = asker && toServiceProvider(saml.apps.find(asker.clientId));
  if (!asker || !provider?.logoutUrl)
    return { view: signedOutView(saml.settings.portalUrl, missed) };
  const url = provider.logoutResponseUrl ?? provider.logoutUrl;
  const detail = missed.length > 0 ? 'PartialLogout' : undefined;
  const message = issued(
    saml,
    'samlp:LogoutResponse',
    { Destination: url, InResponseTo: asker.requestId },
    statusElement({ code: 'Success', detail }),
  );
  const parts = { url, message, binding: provider.logoutBinding, relayState: asker.relayState };
  const title = `Continue to ${provider.name}`;
  return send({ ...parts, field: 'SAMLResponse', title }, await saml.signingKeys.current());
}

/** Sends the browser to the next app that only a browser can tell, or ends the round. */
export async function continueRound(saml: Saml, round: Round): Promise<PageReply> {
  const [signIn, ...waiting] = round.waiting;
  if (!signIn) return finish(saml, round);
  const provider = toServiceProvider(saml.apps.find(signIn.clientId));
  if (!provider || provider.soapLogoutUrl) return continueRound(saml, { ...round, waiting });
  const { clientId, name, logoutUrl: url, logoutBinding: binding } = provider;
  if (!url) return continueRound(saml, { ...round, waiting, missed: [...round.missed, name] });

  // RelayState may hold only 80 bytes, so the round waits here under the request's id.
  const ID = newId();
  const paused: Paused = { ...round, waiting, at: { clientId, name } };
  await saml.store.set(keyOf(ID), saml.tickets.write('saml-round', paused), LOGOUT_LIFE);
  const message = logoutRequest(saml, provider, signIn, { ID, Destination: url });
  const title = `Signing you out of ${name}`;
  return send(
    { url, binding, field: 'SAMLRequest', message, title },
    await saml.signingKeys.current(),
  );
}

/** Goes on after an app's answer. `confirms` says whether that app signed the person out. */
export async function resumeRound(
  saml: Saml,
  requestId: string,
  confirms: (clientId: string) => boolean,
): Promise<PageReply> {
  const paused = saml.tickets.read<Paused>('saml-round', await saml.store.get(keyOf(requestId)));
  if (!paused) return finish(saml, { waiting: [], missed: ['other apps'] });
  const { at, ...round } = paused;
  const missed = confirms(at.clientId) ? round.missed : [...round.missed, at.name];
  return continueRound(saml, { ...round, missed });
}

/** Begins a round after a sign-out elsewhere, by the cookie that the ended session left behind. */
export async function frontChannelLogout(
  saml: Saml,
  request: ApiRequest,
  returnTo: string | undefined,
): Promise<PageReply | undefined> {
  const token = saml.sessions.cookie.read(request);
  if (!token) return undefined;
  const where = { tokenHash: hashToken(token), endedAt: { not: null } };
  const ended = await saml.db.prisma.session.findFirst({ where, select: { id: true } });
  const waiting = ended ? await takeSignIns(saml.db, ended.id) : [];
  if (waiting.length === 0) return undefined;
  const reply = await continueRound(saml, { waiting, missed: [], returnTo });
  if (!('redirect' in reply) || reply.redirect === returnTo) return reply;
  // The `form-action` of the page with the sign-out button would stop a redirect to another app.
  const { href } = new URL(reply.redirect);
  const view = {
    title: 'Signing you out of your apps',
    body: <Onward href={href}>Continue</Onward>,
  };
  return { headers: { Refresh: `0; url=${href}` }, view };
}
