/** What the organisation, or an app, can demand of a sign-in. Each is also met by those after it. */
export const LEVELS = [
  { value: 'urn:muster:acr:password', label: 'Password' },
  { value: 'urn:muster:acr:email', label: 'Password and a mailed code' },
  { value: 'urn:muster:acr:otp', label: 'Password and an authenticator' },
  { value: 'urn:muster:acr:passkey', label: 'Passkey' },
];
