import { randomUUID } from 'node:crypto';
import { audit } from '@muster/service-kit/audit';
import { hashToken, randomToken } from '@muster/service-kit/crypto';
import type { ApiRequest, Client } from '@muster/service-kit/http';
import { after, HOUR, MINUTE } from '@muster/service-kit/time';
import type { Acr } from '@muster/token-guard';
import type { Cached } from '../../base/events/feed.ts';
import type { Policy } from '../../base/policy/policy.ts';
import type { Runtime, Tx } from '../../runtime.ts';
import { defineCookie } from './cookie.ts';
import type { Cookie } from './cookie.ts';
import type { SessionEnder } from './end-sessions.ts';
import { LEVELS } from './proof.ts';
import { actorOf, LIVE_SESSIONS, SESSION_COLUMNS } from './session.ts';
import type { Session } from './session.ts';

/** Activity is written down at most this often. */
const TOUCH_INTERVAL = MINUTE;

export interface Opening {
  personId: string;
  acr: Acr;
  client: Client;
  /** The session that the browser has. It goes on if it is this person's, and ends if not. */
  current: Session | undefined;
}

export interface Sessions extends SessionEnder {
  cookie: Cookie;
  /** The session of the request's cookie. Counts as activity. */
  ofBrowser(request: Pick<ApiRequest, 'cookie'>): Promise<Session | undefined>;
  byId(sql: Tx, id: string): Promise<Session | undefined>;
  touch(session: Session): Promise<void>;
  /** For someone who has just proved who they are. Gives undefined if they are not active. */
  open(tx: Tx, opening: Opening): Promise<{ session: Session; setCookie: string } | undefined>;
  /** Gives a `Set-Cookie` with a new token for the session. A copy of the old one opens nothing. */
  renew(sql: Tx, sessionId: string): Promise<string>;
  /** Records a proof given now, and says whether the session was still live. */
  raise(tx: Tx, sessionId: string, acr: Acr): Promise<boolean>;
}

interface Parts extends Runtime {
  policy: Cached<Policy>;
  ender: SessionEnder;
}

export function createSessions({ db, clock, settings, policy, ender }: Parts): Sessions {
  const cookie = defineCookie(settings.issuer, 'muster_session');

  function expiryOf(createdAt: Date, now: Date): Date {
    const { sessionIdleMinutes, sessionHours } = policy.get();
    const idle = after(now, sessionIdleMinutes * MINUTE);
    const absolute = after(createdAt, sessionHours * HOUR);
    return idle < absolute ? idle : absolute;
  }

  async function select(sql: Tx, match: string, value: string): Promise<Session | undefined> {
    const text = `SELECT ${SESSION_COLUMNS} FROM ${LIVE_SESSIONS} WHERE ${match}`;
    return (await sql.query<Session>(text, [clock.now(), value]))[0];
  }

  const byId: Sessions['byId'] = (sql, id) => select(sql, 's.id = $2::uuid', id);

  async function touch({ id, createdAt, lastSeenAt }: Session): Promise<void> {
    const now = clock.now();
    if (now < after(lastSeenAt, TOUCH_INTERVAL)) return;
    await db.execute(
      `UPDATE sessions SET last_seen_at = $2, expires_at = $3
       WHERE id = $1 AND ended_at IS NULL AND expires_at > $2`,
      [id, now, expiryOf(createdAt, now)],
    );
  }

  async function raise(tx: Tx, sessionId: string, acr: Acr): Promise<boolean> {
    const raised = await tx.execute(
      `UPDATE sessions SET ${LEVELS[acr].column} = $2
       WHERE id = $1::uuid AND ended_at IS NULL AND expires_at > $2`,
      [sessionId, clock.now()],
    );
    return raised > 0;
  }

  /** Gives the session that now has this token. */
  async function place(tx: Tx, opening: Opening, tokenHash: string): Promise<Session | undefined> {
    const { personId, acr, client, current } = opening;
    if (current?.person.id === personId && (await raise(tx, current.id, acr))) {
      await tx.execute('UPDATE sessions SET token_hash = $2 WHERE id = $1::uuid', [
        current.id,
        tokenHash,
      ]);
      return byId(tx, current.id);
    }
    if (current) await ender.end(tx, actorOf(current, client), [current.id], 'replaced');
    const [id, now] = [randomUUID(), clock.now()];
    // The share lock waits out a deactivation, which would otherwise miss this session.
    const [session] = await tx.query<Session>(
      `WITH s AS (
         INSERT INTO sessions (id, token_hash, person_id, created_at, last_seen_at,
                               ${LEVELS[acr].column}, expires_at, address, user_agent)
         SELECT $1::uuid, $2, id, $4::timestamptz, $4::timestamptz, $4::timestamptz, $5, $6, $7
         FROM people WHERE id = $3::uuid AND active FOR SHARE RETURNING *
       ) SELECT ${SESSION_COLUMNS} FROM s JOIN people p ON p.id = s.person_id`,
      [id, tokenHash, personId, now, expiryOf(now, now), client.address, client.userAgent ?? null],
    );
    return session;
  }

  return {
    ...ender,
    cookie,
    byId,
    touch,
    raise,
    async renew(sql, sessionId) {
      const token = randomToken();
      const text = 'UPDATE sessions SET token_hash = $2 WHERE id = $1::uuid';
      await sql.execute(text, [sessionId, hashToken(token)]);
      return cookie.set(token, policy.get().sessionHours * HOUR);
    },
    async ofBrowser(request) {
      const token = cookie.read(request);
      const session = token ? await select(db, 's.token_hash = $2', hashToken(token)) : undefined;
      if (session) await touch(session);
      return session;
    },
    async open(tx, opening) {
      const token = randomToken();
      const session = await place(tx, opening, hashToken(token));
      if (!session) return undefined;
      await audit(tx, {
        at: clock.now(),
        action: 'session.started',
        actor: actorOf(session, opening.client, opening.acr),
        targetId: opening.personId,
      });
      return { session, setCookie: cookie.set(token, policy.get().sessionHours * HOUR) };
    },
  };
}
