import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { hashToken, randomToken, type Sealer } from '@muster/service-kit/crypto';
import type { Store } from '@muster/service-kit/store';
import { DAY, SECOND, type Clock } from '@muster/service-kit/time';
import { unavailable } from '../api/refusal.ts';
import { IDP_TIMEOUT_SECONDS, type Audience, type OidcClient, type Tokens } from './oidc-client.ts';

interface Session {
  userId: string;
  refreshToken: string;
  access: Partial<Record<Audience, Tokens['access']>>;
}

/** Each browser's tokens, sealed in the store. The IdP alone decides how long a session lives. */
export interface Sessions {
  /** Gives the new session's id. */
  create(signedIn: Tokens & { userId: string }): Promise<string>;
  userId(id: string): Promise<string | undefined>;
  /** A live token other than `refused`, or undefined when the session has ended. */
  accessToken(id: string, audience: Audience, refused?: string): Promise<string | undefined>;
  /** After a step-up, so that the next tokens carry the new proof. */
  forgetAccessTokens(id: string): Promise<void>;
  destroy(id: string): Promise<void>;
}

interface Parts {
  store: Store;
  sealer: Sealer;
  clock: Clock;
  refresh: OidcClient['refresh'];
}

/** An unused session is dropped after this long. */
export const SESSION_LIFETIME = 7 * DAY;
/** A token this near its end could expire on the way. */
const MARGIN = 20 * SECOND;
/** Outlasts discovery and one refresh, and ends within the IdP's grace for a lost answer. */
const LOCK_LIFETIME = (2 * IDP_TIMEOUT_SECONDS + 2) * SECOND;
const LOCK_POLL_MS = 20;

export function createSessions({ store, sealer, clock, refresh }: Parts): Sessions {
  const keyOf = (id: string): string => `session:${hashToken(id)}`;
  const seal = (key: string, session: Session): string => sealer.seal(JSON.stringify(session), key);

  async function read(key: string): Promise<{ sealed: string; session: Session } | undefined> {
    const sealed = await store.get(key);
    const text = sealed && sealer.open(sealed, key);
    return sealed && text ? { sealed, session: JSON.parse(text) as Session } : undefined;
  }

  /**
   * Changes a session unless it is `settled`. A refresh token works once, so only one caller at a
   * time may do so, on any replica; those who wait mostly find their work done.
   */
  async function change(
    key: string,
    settled: (session: Session) => boolean,
    next: (session: Session) => Promise<Session | undefined>,
  ): Promise<Session | undefined> {
    const lock = `lock:${key}`;
    const holder = randomUUID();
    const giveUpAt = performance.now() + LOCK_LIFETIME + SECOND;
    for (;;) {
      const seen = (await read(key))?.session;
      if (!seen || settled(seen)) return seen;
      if (await store.compareAndSet(lock, undefined, holder, LOCK_LIFETIME)) break;
      if (performance.now() > giveUpAt) throw unavailable('identity');
      await sleep(LOCK_POLL_MS);
    }
    try {
      const stored = await read(key);
      if (!stored || settled(stored.session)) return stored?.session;
      const session = await next(stored.session);
      if (!session) return void (await store.delete(key));
      // A plain write would bring back a session that was signed out meanwhile.
      const sealed = seal(key, session);
      const saved = await store.compareAndSet(key, stored.sealed, sealed, SESSION_LIFETIME);
      return saved ? session : undefined;
    } finally {
      // Lets the lock lapse at once, unless it has passed to another holder.
      await store.compareAndSet(lock, holder, holder, 1);
    }
  }

  return {
    async create({ userId, refreshToken, access }) {
      const id = randomToken();
      const session = { userId, refreshToken, access: { identity: access } };
      await store.set(keyOf(id), seal(keyOf(id), session), SESSION_LIFETIME);
      return id;
    },

    userId: async (id) => (await read(keyOf(id)))?.session.userId,

    async accessToken(id, audience, refused) {
      const isUsable = ({ access: { [audience]: held } }: Session): boolean =>
        !!held && held.token !== refused && held.expiresAt - MARGIN > clock.now().getTime();
      const session = await change(keyOf(id), isUsable, async (current) => {
        const tokens = await refresh(current.refreshToken, audience);
        if (!tokens) return undefined;
        const access = { ...current.access, [audience]: tokens.access };
        return { ...current, refreshToken: tokens.refreshToken, access };
      });
      return session?.access[audience]?.token;
    },

    async forgetAccessTokens(id) {
      // Always under the lock: a refresh that is under way may bring in a token from before.
      await change(
        keyOf(id),
        () => false,
        async (session) => ({ ...session, access: {} }),
      );
    },

    destroy: (id) => store.delete(keyOf(id)),
  };
}
