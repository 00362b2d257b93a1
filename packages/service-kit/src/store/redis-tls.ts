import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { RedisAddress } from '../config/index.ts';

/** For a `rediss:` URL, which takes `sslrootcert` and `sslmode` as a database URL does. */
export function tlsOptionsOf({ url, sentinels }: RedisAddress): ConnectionOptions | undefined {
  const { protocol, hostname, searchParams } = new URL(url);
  if (protocol !== 'rediss:') return undefined;
  const root = searchParams.get('sslrootcert')?.replace(/^system$/, '');
  const mode = searchParams.get('sslmode');
  const isHostName = sentinels.length === 0 && !isIP(hostname.replace(/^\[|\]$/g, ''));
  return {
    // Hosted servers share an address, and choose by this name. Node sends none by itself.
    ...(isHostName && { servername: hostname }),
    ...(root && { ca: readFileSync(root) }),
    ...(root && mode === 'verify-ca' && { checkServerIdentity: () => undefined }),
    ...(mode === 'no-verify' && { rejectUnauthorized: false }),
  };
}
