import { isIP } from 'node:net';
import { ApiError } from '@muster/service-kit/http';
import { after, MINUTE } from '@muster/service-kit/time';
import type * as WebAuthn from '@simplewebauthn/server';
import type { Person } from '../../directory/person.ts';
import type { Cached } from '../../base/events/feed.ts';
import type { Tickets } from '../../base/pages/tickets.ts';
import type { Policy } from '../../base/policy/policy.ts';
import type { Runtime, Tx } from '../../runtime.ts';
import { spendValue } from '../../access/sessions/spent-values.ts';
import { clearCodeLocks } from './code-locks.ts';

const CEREMONY_LIFE = 15 * MINUTE;
const TRANSPORTS = ['ble', 'hybrid', 'internal', 'nfc', 'smart-card', 'usb'];

/** What a page hands to the browser. The ticket holds the challenge, so showing it stores nothing. */
export interface Ceremony {
  kind: 'create' | 'get';
  options: object;
  ticket: string;
}

/** What the browser sends back. */
export interface Answer {
  ticket: string;
  /** JSON. */
  credential: string;
}

/** A sound answer. It counts once `spend` has run, in the transaction that acts on it. */
export interface Assertion {
  personId: string;
  spend(tx: Tx): Promise<void>;
}

/** `purpose` ties an answer to what it was asked for. A bad answer is an ApiError 400. */
export interface Passkeys {
  /** Browsers make no passkeys for a bare IP address. */
  available: boolean;
  /** Without a person, the browser offers every passkey that it has for this site. */
  ask(purpose: string, personId?: string): Promise<Ceremony>;
  check(purpose: string, answer: Answer): Promise<Assertion>;
  offer(purpose: string, person: Person): Promise<Ceremony>;
  /** Gives the step that stores the new passkey. */
  accept(
    purpose: string,
    answer: Answer,
  ): Promise<(tx: Tx, personId: string, name: string) => Promise<void>>;
}

interface Challenge {
  challenge: string;
  expiresAt: number;
  personId: string | undefined;
}

interface Row {
  id: string;
  personId: string;
  publicKey: string;
  counter: number;
}

interface Parts extends Runtime {
  policy: Cached<Policy>;
  tickets: Tickets;
}

function refusal(detail = 'The passkey could not be checked. Try again.'): ApiError {
  return new ApiError(400, 'passkey_refused', detail);
}

/** The library throws on whatever is malformed or does not match. */
function refuse(): never {
  throw refusal();
}

function credentialIn<Response extends { id: string }>({ credential }: Answer): Response {
  try {
    const response = JSON.parse(credential) as Response;
    return typeof response.id === 'string' && /^[\w-]+$/.test(response.id) ? response : refuse();
  } catch {
    return refuse();
  }
}

/** WebAuthn, always with user verification. */
export function createPasskeys({ db, clock, settings, policy, tickets }: Parts): Passkeys {
  const { origin, hostname: rpID } = new URL(settings.issuer);
  const expected = { expectedOrigin: origin, expectedRPID: rpID, requireUserVerification: true };
  // Loaded at first use: it is large, and many processes never see a passkey.
  const library = (): Promise<typeof WebAuthn> => import('@simplewebauthn/server');

  const credentialsOf = (personId: string): Promise<{ id: string; transports: string[] }[]> =>
    db.query('SELECT credential_id AS id, transports FROM passkeys WHERE person_id = $1', [
      personId,
    ]);

  function seal(purpose: string, challenge: string, personId: string | undefined): string {
    const expiresAt = after(clock.now(), CEREMONY_LIFE).getTime();
    return tickets.write(`passkey ${purpose}`, { challenge, expiresAt, personId });
  }

  function unseal(purpose: string, { ticket }: Answer): Challenge {
    const given = tickets.read<Challenge>(`passkey ${purpose}`, ticket);
    if (given && given.expiresAt > clock.now().getTime()) return given;
    throw refusal('This page was open for too long. Try the passkey again.');
  }

  async function spendChallenge(tx: Tx, { challenge, expiresAt }: Challenge): Promise<void> {
    if (!(await spendValue(tx, `passkey ${challenge}`, new Date(expiresAt)))) refuse();
  }

  return {
    available: !isIP(rpID.replace(/^\[|\]$/g, '')),
    async ask(purpose, personId) {
      const { generateAuthenticationOptions } = await library();
      const options = await generateAuthenticationOptions({
        rpID,
        userVerification: 'required',
        allowCredentials: personId ? await credentialsOf(personId) : [],
      });
      return { kind: 'get', options, ticket: seal(purpose, options.challenge, personId) };
    },
    async check(purpose, answer) {
      const asked = unseal(purpose, answer);
      const response = credentialIn<WebAuthn.AuthenticationResponseJSON>(answer);
      const [row] = await db.query<Row>(
        `SELECT id, person_id AS "personId", public_key AS "publicKey", counter::float8
         FROM passkeys WHERE credential_id = $1`,
        [response.id],
      );
      if (!row || (asked.personId ?? row.personId) !== row.personId) {
        throw refusal('This passkey is not known here. It may have been removed from the account.');
      }
      const { verifyAuthenticationResponse } = await library();
      const publicKey = new Uint8Array(Buffer.from(row.publicKey, 'base64url'));
      const { verified, authenticationInfo } = await verifyAuthenticationResponse({
        ...expected,
        response,
        expectedChallenge: asked.challenge,
        credential: { id: response.id, publicKey, counter: row.counter },
      }).catch(refuse);
      if (!verified) refuse();
      return {
        personId: row.personId,
        async spend(tx) {
          await clearCodeLocks(tx, [row.personId]);
          await spendChallenge(tx, asked);
          const stands = await tx.execute(
            `UPDATE passkeys SET counter = $2, last_used_at = $3
             WHERE id = $1 AND (counter < $2 OR counter = 0)`,
            [row.id, authenticationInfo.newCounter, clock.now()],
          );
          if (!stands) refuse();
        },
      };
    },
    async offer(purpose, person) {
      const { generateRegistrationOptions } = await library();
      const options = await generateRegistrationOptions({
        rpID,
        rpName: policy.get().organisationName,
        userID: new TextEncoder().encode(person.id),
        userName: person.username,
        userDisplayName: person.name,
        excludeCredentials: await credentialsOf(person.id),
        authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
      });
      return { kind: 'create', options, ticket: seal(purpose, options.challenge, person.id) };
    },
    async accept(purpose, answer) {
      const asked = unseal(purpose, answer);
      const { verifyRegistrationResponse } = await library();
      const { registrationInfo } = await verifyRegistrationResponse({
        ...expected,
        response: credentialIn<WebAuthn.RegistrationResponseJSON>(answer),
        expectedChallenge: asked.challenge,
      }).catch(refuse);
      const { id, publicKey, counter, transports } = registrationInfo?.credential ?? refuse();
      const key = Buffer.from(publicKey).toString('base64url');
      const ways = TRANSPORTS.filter(
        (way) => Array.isArray(transports) && transports.includes(way),
      );
      return async (tx, personId, name) => {
        await spendChallenge(tx, asked);
        const added = await tx.execute(
          `INSERT INTO passkeys (person_id, name, credential_id, public_key, counter, transports,
                                 created_at)
           VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING`,
          [personId, name, id, key, counter, ways, clock.now()],
        );
        if (!added) throw refusal('This passkey has been added already.');
      };
    },
  };
}

/** The answer in a form that a `PasskeyButton` sent. */
export function answerIn(form: URLSearchParams): Answer | undefined {
  const credential = form.get('credential');
  return credential ? { credential, ticket: form.get('ticket') ?? '' } : undefined;
}
