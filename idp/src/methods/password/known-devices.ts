import { createSealer, hashToken, randomToken } from '@muster/service-kit/crypto';
import type { ApiRequest } from '@muster/service-kit/http';
import { DAY } from '@muster/service-kit/time';
import { defineCookie } from '../../access/sessions/cookie.ts';
import { identifierKey, identifiersOf } from '../../directory/identifiers.ts';
import type { Person } from '../../directory/person.ts';
import type { Runtime } from '../../runtime.ts';

/** Enough for the ten or so people who share a terminal. */
const MOST_IDENTIFIERS = 30;

/**
 * A browser that has signed in to an account gets its own count of failures for it, so a stranger's
 * guesses never slow the owner down. It proves nothing else.
 */
export interface KnownDevices {
  /** The device's id, if it has signed in under this identifier before. */
  recognise(request: ApiRequest, identifier: string): string | undefined;
  /** The value of a `Set-Cookie` header. */
  remember(request: ApiRequest, person: Person): string;
}

export async function openKnownDevices({ settings, dataKey }: Runtime): Promise<KnownDevices> {
  const sealer = createSealer(await dataKey('known-devices'));
  const cookie = defineCookie(settings.issuer, 'muster_device');
  const markOf = (key: string): string => hashToken(key).slice(0, 16);
  const read = (request: ApiRequest): string[] =>
    sealer.open(cookie.read(request) ?? '')?.split(' ') ?? [];

  return {
    recognise(request, identifier) {
      const [id, ...marks] = read(request);
      return marks.includes(markOf(identifierKey(identifier))) ? id : undefined;
    },
    remember(request, person) {
      const [id = randomToken(), ...marks] = read(request);
      const kept = [...new Set([...identifiersOf(person).map(markOf), ...marks])];
      return cookie.set(sealer.seal([id, ...kept.slice(0, MOST_IDENTIFIERS)].join(' ')), 365 * DAY);
    },
  };
}
