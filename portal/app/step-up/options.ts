/** How the person can prove who they are just now. */
export interface ProofOptions {
  methods: { authenticator: boolean; email: boolean; passkey: boolean };
  codeDigits: number;
  /** Until the authenticator shows a code that has not been used. */
  nextCodeSeconds: number;
  lockedUntil: string | null;
}

export interface Ways {
  authenticator: boolean;
  mail: boolean;
  /** On the IdP's own pages: a passkey, or the password again. */
  atIdp: boolean;
}

/** Which of a person's methods reach the level that is asked for. */
export function waysToMeet(acr: string, methods: ProofOptions['methods']): Ways {
  const level = acr.replace('urn:muster:acr:', '');
  const mailReaches = level === 'password' || level === 'email';
  return {
    authenticator: methods.authenticator && (mailReaches || level === 'otp'),
    mail: methods.email && mailReaches,
    atIdp: methods.passkey || level === 'password',
  };
}

/** A mailed code earns a first factor, except for someone who holds a role. */
export function needsSetUpLink(methods: ProofOptions['methods'], roles: string[]): boolean {
  return !methods.authenticator && !methods.passkey && (roles.length > 0 || !methods.email);
}
