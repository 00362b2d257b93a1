import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import proxyAddr from 'proxy-addr';
import type { Settings } from '../config/index.ts';
import { safeEqual, serviceSecret } from '../crypto/index.ts';

/** Where a request came from. */
export interface Client {
  address: string;
  /** Raw: parsing it costs more than most requests, so that waits until it is shown. */
  userAgent: string | undefined;
}

const SECRET = 'muster-forwarding-secret';
const ADDRESS = 'muster-client-address';
const AGENT = 'muster-client-agent';
const LONGEST_USER_AGENT = 512;

/** The headers by which the portal tells another service whose request it passes on. */
export function forwardingHeaders(masterKey: string, client: Client): Record<string, string> {
  return {
    [SECRET]: serviceSecret(masterKey, 'forwarding'),
    [ADDRESS]: client.address,
    [AGENT]: client.userAgent ?? '',
  };
}

/** Trusts forwarded headers only from a configured proxy, or under the service secret. */
export function createClientReader({
  trustedProxies,
  masterKey,
}: Pick<Settings, 'trustedProxies' | 'masterKey'>): (request: IncomingMessage) => Client {
  const isTrusted = proxyAddr.compile(trustedProxies);
  const secret = serviceSecret(masterKey, 'forwarding');

  return (request) => {
    const header = (name: string): string => String(request.headers[name] ?? '');
    const passedOn = header(SECRET) !== '' && safeEqual(header(SECRET), secret);
    const claimed = passedOn ? header(ADDRESS) : proxyAddr(request, isTrusted);
    const address = isIP(claimed) ? claimed : (request.socket.remoteAddress ?? '::');
    return {
      address: address.replace(/^::ffff:(?=\d+\.)|%.*$/g, ''),
      userAgent: header(passedOn ? AGENT : 'user-agent').slice(0, LONGEST_USER_AGENT) || undefined,
    };
  };
}

/** What limits count by: an IPv4 address, or the /64 prefix of an IPv6 subscriber. */
export function networkOf(address: string): string {
  if (!address.includes(':')) return address;
  const [head = [], tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const zeros = Array<string>(Math.max(0, 8 - head.length - tail.length)).fill('0');
  const groups = [...head, ...zeros, ...tail].slice(0, 4);
  return `${groups.map((group) => parseInt(group, 16).toString(16)).join(':')}::/64`;
}
