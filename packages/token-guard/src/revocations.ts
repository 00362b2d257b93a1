import type { AccessToken } from './access-token.ts';
import type { FeedEvent } from './idp-client.ts';

/** The IdP lists a revocation for this long, which is twice the life of a token. */
const RETENTION_MS = 10 * 60_000;
const MAX_STALE_MS = 2000;
const SWEEP_MS = 60_000;

/** The local copy of what the IdP has revoked, and the knowledge of how current it is. */
export interface Revocations {
  add(event: FeedEvent): void;
  /** Notes that every revocation made before `time` has been added. */
  completeAsOf(time: number): void;
  lagMs(): number;
  isCurrent(): boolean;
  /** False for a token so old that its revocation may have been forgotten. */
  covers(token: AccessToken): boolean;
  has(token: AccessToken): boolean;
}

export function createRevocations(now: () => number): Revocations {
  /** A token is revoked if its own value for the key lies below `minimum`. */
  const entries = new Map<string, { minimum: number; at: number }>();
  let completeAt = -Infinity;
  const createdAt = now();
  let sweptAt = createdAt;

  function record(key: string, minimum: number, at: number): void {
    const known = entries.get(key) ?? { minimum, at };
    entries.set(key, { minimum: Math.max(minimum, known.minimum), at: Math.max(at, known.at) });
  }

  const isBelow = (key: string, value: number): boolean =>
    value < (entries.get(key)?.minimum ?? -Infinity);

  return {
    add(event) {
      const at = Date.parse(event.at);
      switch (event.type) {
        case 'session.revoked':
          return record(`session ${String(event.sid)}`, Infinity, at);
        case 'grant.revoked':
          return record(`grant ${String(event.grantId)}`, Infinity, at);
        case 'person.epoch':
          return record(`person ${String(event.sub)}`, Number(event.epoch), at);
        case 'client.revoked':
          return record(`client ${String(event.clientId)}`, at + 1, at);
        case 'scope.revoked':
          return record(`scope ${String(event.clientId)} ${String(event.scope)}`, at + 1, at);
      }
    },

    completeAsOf(time) {
      completeAt = time;
      if (time - sweptAt < SWEEP_MS) return;
      sweptAt = time;
      for (const [key, { at }] of entries) if (time - at > RETENTION_MS) entries.delete(key);
    },

    lagMs: () => now() - Math.max(completeAt, createdAt),

    isCurrent() {
      const age = now() - completeAt;
      return age >= 0 && age <= MAX_STALE_MS;
    },

    covers: ({ claims }) => now() - Number(claims.iat) * 1000 < RETENTION_MS,

    has({ sub, sid, clientId, scopes, claims }) {
      const issuedAt = Number(claims.iat) * 1000;
      return (
        (sid !== undefined && entries.has(`session ${sid}`)) ||
        (typeof claims.grant_id === 'string' && entries.has(`grant ${claims.grant_id}`)) ||
        isBelow(`person ${sub}`, typeof claims.epoch === 'number' ? claims.epoch : -1) ||
        isBelow(`client ${clientId}`, issuedAt) ||
        scopes.some((scope) => isBelow(`scope ${clientId} ${scope}`, issuedAt))
      );
    },
  };
}
