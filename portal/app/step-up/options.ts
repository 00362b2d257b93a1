import type { Identity, Item } from '@muster/api-client';

/** How the person can prove who they are just now. */
export interface ProofOptions extends Pick<
  Item<Identity, '/auth/status'>,
  'methods' | 'codeDigits' | 'lockedUntil'
> {
  /** Until the authenticator shows a code that has not been used. */
  nextCodeSeconds: number;
}

export interface Ways {
  authenticator: boolean;
  mail: boolean;
  /** On the IdP's own pages: a passkey, or the password again. */
  atIdp: boolean;
}

/** Which of a person's methods reach the level that is asked for. */
export function waysToMeet(acr: string, methods: ProofOptions['methods']): Ways {
  const { authenticator = false, email = false, passkey = false } = methods;
  const level = acr.replace('urn:muster:acr:', '');
  const mailReaches = level === 'password' || level === 'email';
  return {
    authenticator: authenticator && (mailReaches || level === 'otp'),
    mail: email && mailReaches,
    atIdp: passkey || level === 'password',
  };
}

/** A mailed code earns a first factor, except for someone who holds a role. */
export function needsSetUpLink(methods: ProofOptions['methods'], roles: string[]): boolean {
  return !methods.authenticator && !methods.passkey && (roles.length > 0 || !methods.email);
}
