import { audit } from '@muster/service-kit/audit';
import type { Actor } from '@muster/service-kit/audit';
import { hashToken, randomToken } from '@muster/service-kit/crypto';
import { ApiError } from '@muster/service-kit/http';
import type { ApiRequest } from '@muster/service-kit/http';
import { DAY } from '@muster/service-kit/time';
import { ACR } from '@muster/token-guard';
import { identifierKey, identifiersOf } from '../../directory/identifiers.ts';
import type { Profile } from '../../directory/person.ts';
import type { Runtime } from '../../runtime.ts';
import type { Caller } from '../../access/callers/caller.ts';
import type { Session } from '../../access/sessions/session.ts';
import type { Sessions } from '../../access/sessions/sessions.ts';
import { createGuessLimiter } from './guessing.ts';
import type { Guesser } from './guessing.ts';
import { hashPassword, needsRehash, verifyPassword } from './hashing.ts';
import { openKnownDevices } from './known-devices.ts';
import { openLookUp } from './look-up.ts';
import type { Account } from './look-up.ts';
import { passwordHashOf } from './store.ts';

export interface SignedIn {
  session: Session;
  /** Values of `Set-Cookie`. */
  cookies: string[];
}

export interface Passwords {
  /** @throws ApiError 429 while attempts on this identifier must wait. */
  checkPace(request: ApiRequest, identifier: string): Promise<void>;
  /** @throws ApiError 401 or 429, the same whether or not the account exists. */
  signIn(request: ApiRequest, identifier: string, password: string): Promise<SignedIn>;
  /** Forgets the wrong passwords that any device gave for this person. */
  forgive(person: Profile): Promise<void>;
  /** The password again, before a sensitive change. @throws ApiError 403 or 429. */
  confirm(caller: Caller, password: string): Promise<void>;
  /** The same for the holder of a link, whose failures count apart from any session's. */
  confirmByLink(personId: string, actor: Actor, password: string): Promise<void>;
}

/** Known devices cannot be listed, so forgiving starts a new round, in which each counts from zero. */
const roundKey = (identifier: string): string => `password-round:${hashToken(identifier)}`;

export async function openPasswords(parts: Runtime & { sessions: Sessions }): Promise<Passwords> {
  const { db, clock, store, sessions } = parts;
  const limiter = createGuessLimiter(parts);
  const devices = await openKnownDevices(parts);
  const lookUp = await openLookUp(parts);

  async function guesserOf(request: ApiRequest, identifier: string): Promise<Guesser> {
    const device = devices.recognise(request, identifier);
    const key = identifierKey(identifier);
    if (!device) return { key: `stranger ${key}`, address: request.client.address };
    const round = await store.get(roundKey(key));
    return { key: `device ${device} ${round ?? ''} ${key}` };
  }

  async function open(
    request: ApiRequest,
    { id, hash }: Account,
    password: string,
  ): Promise<SignedIn | undefined> {
    const { client } = request;
    const current = await sessions.ofBrowser(request);
    const rehashed = hash && needsRehash(hash) ? await hashPassword(password) : undefined;
    const opened = await db.transaction(async (tx) => {
      // The password may have changed while it was being checked.
      const match = 'id = $1 AND password_hash = $2';
      const stands = await (rehashed
        ? tx.execute(`UPDATE people SET password_hash = $3 WHERE ${match}`, [id, hash, rehashed])
        : tx.execute(`SELECT FROM people WHERE ${match} FOR SHARE`, [id, hash]));
      if (!stands) return undefined;
      return sessions.open(tx, { personId: id, acr: ACR.password, client, current });
    });
    if (!opened && rehashed) {
      // A parallel sign-in, such as a double click, may have been first to replace the hash.
      const [now] = await db.query<Account>(
        'SELECT id, password_hash AS hash, active FROM people WHERE id = $1 AND password_hash <> $2',
        [id, hash],
      );
      if (now && (await verifyPassword(now.hash, password))) return open(request, now, password);
    }
    if (!opened) return undefined;
    const { session, setCookie } = opened;
    return { session, cookies: [setCookie, devices.remember(request, session.person)] };
  }

  async function confirm(key: string, id: string, actor: Actor, password: string): Promise<void> {
    const right = await limiter.attempt({ key }, async () => {
      return (await verifyPassword(await passwordHashOf(db, id), password)) || undefined;
    });
    if (right) return;
    await audit(db, { at: clock.now(), action: 'password.refused', actor, targetId: id });
    throw new ApiError(403, 'password_wrong', 'That is not your current password.', {
      source: { pointer: '/currentPassword' },
    });
  }

  return {
    checkPace: async (request, identifier) => limiter.check(await guesserOf(request, identifier)),
    async forgive(person) {
      for (const key of identifiersOf(person)) {
        await limiter.forgive(`stranger ${key}`);
        await store.set(roundKey(key), randomToken(), 7 * DAY);
      }
    },
    async signIn(request, identifier, password) {
      const signedIn = await limiter.attempt(await guesserOf(request, identifier), async () => {
        const { account, hash } = await lookUp(identifier);
        const right = await verifyPassword(hash, password);
        const opened = right && account?.active && (await open(request, account, password));
        if (opened) return opened;
        // Not the identifier: people type their password into that field.
        const actor = { type: 'anonymous', ...request.client } as const;
        await audit(db, {
          at: clock.now(),
          action: 'sign_in.failed',
          actor,
          targetId: account?.id,
        });
        return undefined;
      });
      if (signedIn) return signedIn;
      const detail = 'These details are not right. Check the name and the password, and try again.';
      throw new ApiError(401, 'invalid_credentials', detail);
    },
    confirm: ({ person, session, actor }, password) =>
      confirm(`session ${session.id}`, person.id, actor, password),
    confirmByLink: (personId, actor, password) =>
      confirm(`link ${personId}`, personId, actor, password),
  };
}
