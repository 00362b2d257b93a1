import { causeOf, CURES } from './causes.ts';

/** Each pattern is tried on an error's code and message, with a space between them. */
export type Advice = [pattern: RegExp, advice: string][];

const TLS_ADVICE: Advice = [
  [
    /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/,
    "Add sslrootcert=/path/to/ca.pem to the URL, with your provider's CA certificate. With sslmode=no-verify, the connection is encrypted but the server is not checked.",
  ],
  [
    /ERR_TLS_CERT_ALTNAME_INVALID/,
    'Use the host name that the certificate has, or give the URL sslmode=verify-ca with sslrootcert.',
  ],
  [/CERT_HAS_EXPIRED/, "Renew the server's certificate."],
  [/^E[A-Z]+ .*, (open '|read$)/, 'Check the path of each certificate file in the URL.'],
];

/** Why a connection to a server failed, and what to do about it. */
export function explainConnectionError(error: unknown, advice: Advice): string {
  const { message, code } = error as NodeJS.ErrnoException;
  const cause = causeOf(error);
  const cure =
    [...TLS_ADVICE, ...advice].find(([pattern]) => pattern.test(`${code} ${message}`))?.[1] ??
    (cause && CURES[cause]);
  return cure === message ? cure : `${(message || code)?.replace(/\.$/, '')}. ${cure ?? ''}`.trim();
}
