import type pg from 'pg';
import { explainConnectionError, type Advice } from '../outage/index.ts';

/**
 * What `pg` needs to understand a URL as hosted databases write it. Unlike libpq, `sslmode=require`
 * and `prefer` check the certificate: only `no-verify` turns that off.
 */
export function addressOf(url: string): pg.ClientConfig {
  const connectionString = url
    .replace(/(?<=[?&])sslmode=(allow|prefer|require)(?=&|$)/, 'sslmode=verify-full')
    .replace(/(?<=[?&])sslmode=verify-ca(?=&|$)/, () =>
      // With no root of one's own, anybody's certificate from a public one would pass.
      /[?&]sslrootcert=(?!system(&|$))/.test(url)
        ? 'sslmode=verify-ca&uselibpqcompat=true'
        : 'sslmode=verify-full',
    )
    // `pg` would look for a file of that name.
    .replace(/(?<=[?&])sslrootcert=system(?=&|$)/, 'ssl=true');
  return { connectionString, enableChannelBinding: /[?&]channel_binding=require/.test(url) };
}

const ADVICE: Advice = [
  [/does not support SSL/, 'Turn TLS on at the server, or set sslmode=disable in the URL.'],
  [
    /no encryption|SSL off|SSL (connection is )?required|connection is insecure/i,
    'Add sslmode=require to the URL.',
  ],
  [/^28P01/, 'Check the user and password in the URL, and percent-encode any of @ : / ? # %.'],
  [/^3D000/, 'Create it first.'],
];

export function cannotOpen(name: string, error: unknown): string {
  return `Cannot open the ${name} database: ${explainConnectionError(error, ADVICE)}`;
}
