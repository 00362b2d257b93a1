import { after, MINUTE } from '@muster/service-kit/time';
import { element, type Xml } from '../../base/xml/write.ts';
import type { Saml, ServiceProvider } from './context.ts';
import { issued } from './messages.ts';
import { nameIdElement, type SignIn } from './sign-ins.ts';

export const LOGOUT_LIFE = 10 * MINUTE;

/** Asks an app to end what it began for one session. */
export function logoutRequest(
  saml: Saml,
  provider: ServiceProvider,
  signIn: SignIn,
  address: { ID: string; Destination: string },
): Xml {
  return issued(
    saml,
    'samlp:LogoutRequest',
    { ...address, NotOnOrAfter: after(saml.clock.now(), LOGOUT_LIFE) },
    nameIdElement(saml, provider, signIn),
    element('samlp:SessionIndex', {}, signIn.sessionIndex),
  );
}
