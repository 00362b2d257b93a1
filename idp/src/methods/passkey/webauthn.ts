import { isIP } from 'node:net';
import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import { after, MINUTE } from '@muster/service-kit/time';
import type * as Library from '@simplewebauthn/server';
import { spendValue } from '../../access/sessions/spent-values.ts';
import type { Person } from '../../directory/person.ts';
import type { Tx } from '../../runtime.ts';
import { clearCodeLocks } from '../codes/code-locks.ts';
import type { MethodParts } from '../method.ts';

const CEREMONY_LIFE = 15 * MINUTE;
const TRANSPORTS = ['ble', 'hybrid', 'internal', 'nfc', 'smart-card', 'usb'];

/** What a page hands to the browser. The ticket holds the challenge, so showing it stores nothing. */
export interface Ceremony {
  kind: 'create' | 'get';
  options: object;
  ticket: string;
}

/** The form that a `PasskeyButton` sends: the `ticket`, and the `credential` as JSON. */
type Answer = URLSearchParams;

export const isAnswered = (answer: Answer): boolean => !!answer.get('credential');

export interface NewPasskey {
  credentialId: string;
  publicKey: string;
  counter: number;
  transports: string[];
}

/** A verified answer. It counts once `spend` has run, in the transaction that acts on it. */
export interface Assertion {
  personId: string;
  spend(tx: Tx): Promise<void>;
}

/** `purpose` ties an answer to what it was asked for. A bad answer is an ApiError 400. */
export interface WebAuthn {
  /** Browsers make no passkeys for a bare IP address. */
  available: boolean;
  /** Without a person, the browser offers every passkey that it has for this site. */
  requestOptions(purpose: string, personId?: string): Promise<Ceremony>;
  verifyAssertion(purpose: string, answer: Answer): Promise<Assertion>;
  creationOptions(purpose: string, person: Person): Promise<Ceremony>;
  /** It counts once `spend` has run, in the transaction that stores the passkey. */
  verifyAttestation(
    purpose: string,
    answer: Answer,
  ): Promise<{ passkey: NewPasskey; spend(tx: Tx): Promise<void> }>;
}

interface Challenge {
  challenge: string;
  expiresAt: number;
  personId: string | undefined;
}

export function refusal(
  detail: Message = msg`The passkey could not be checked. Try again.`,
): ApiError {
  return new ApiError(400, 'passkey_refused', detail);
}

/** The library throws on whatever is malformed or does not match. */
function refuse(): never {
  throw refusal();
}

function credentialIn<Response extends { id: string }>(answer: Answer): Response {
  try {
    const response = JSON.parse(answer.get('credential') ?? '') as Response;
    return typeof response.id === 'string' && /^[\w-]+$/.test(response.id) ? response : refuse();
  } catch {
    return refuse();
  }
}

/** Always with user verification. */
export function createWebAuthn({ db, clock, settings, policy, tickets }: MethodParts): WebAuthn {
  const { origin, hostname: rpID } = new URL(settings.issuer);
  const expected = { expectedOrigin: origin, expectedRPID: rpID, requireUserVerification: true };
  // Loaded at first use: it is large, and many processes never see a passkey.
  const library = (): Promise<typeof Library> => import('@simplewebauthn/server');

  async function credentialsOf(personId: string): Promise<{ id: string; transports: string[] }[]> {
    const rows = await db.prisma.passkey.findMany({ where: { personId } });
    return rows.map(({ credentialId, transports }) => ({ id: credentialId, transports }));
  }

  function seal(purpose: string, challenge: string, personId: string | undefined): string {
    const expiresAt = after(clock.now(), CEREMONY_LIFE).getTime();
    return tickets.write(`passkey ${purpose}`, { challenge, expiresAt, personId });
  }

  function unseal(purpose: string, answer: Answer): Challenge {
    const given = tickets.read<Challenge>(`passkey ${purpose}`, answer.get('ticket'));
    if (given && given.expiresAt > clock.now().getTime()) return given;
    throw refusal(msg`This page was open for too long. Try the passkey again.`);
  }

  async function spendChallenge(tx: Tx, { challenge, expiresAt }: Challenge): Promise<void> {
    if (!(await spendValue(tx, `passkey ${challenge}`, new Date(expiresAt)))) refuse();
  }

  return {
    available: !isIP(rpID.replace(/^\[|\]$/g, '')),
    async requestOptions(purpose, personId) {
      const { generateAuthenticationOptions } = await library();
      const options = await generateAuthenticationOptions({
        rpID,
        userVerification: 'required',
        allowCredentials: personId ? await credentialsOf(personId) : [],
      });
      return { kind: 'get', options, ticket: seal(purpose, options.challenge, personId) };
    },
    async verifyAssertion(purpose, answer) {
      const asked = unseal(purpose, answer);
      const response = credentialIn<Library.AuthenticationResponseJSON>(answer);
      const row = await db.prisma.passkey.findUnique({ where: { credentialId: response.id } });
      if (!row || (asked.personId ?? row.personId) !== row.personId) {
        throw refusal(
          msg`This passkey is not known here. It may have been removed from the account.`,
        );
      }
      const { verifyAuthenticationResponse } = await library();
      const publicKey = new Uint8Array(Buffer.from(row.publicKey, 'base64url'));
      const { verified, authenticationInfo } = await verifyAuthenticationResponse({
        ...expected,
        response,
        expectedChallenge: asked.challenge,
        credential: { id: response.id, publicKey, counter: Number(row.counter) },
      }).catch(refuse);
      if (!verified) refuse();
      return {
        personId: row.personId,
        async spend(tx) {
          await clearCodeLocks(tx, [row.personId]);
          await spendChallenge(tx, asked);
          const counter = authenticationInfo.newCounter;
          const { count } = await tx.prisma.passkey.updateMany({
            where: { id: row.id, OR: [{ counter: { lt: counter } }, { counter: 0 }] },
            data: { counter, lastUsedAt: clock.now() },
          });
          if (count === 0) refuse();
        },
      };
    },
    async creationOptions(purpose, person) {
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
    async verifyAttestation(purpose, answer) {
      const asked = unseal(purpose, answer);
      const { verifyRegistrationResponse } = await library();
      const { registrationInfo } = await verifyRegistrationResponse({
        ...expected,
        response: credentialIn<Library.RegistrationResponseJSON>(answer),
        expectedChallenge: asked.challenge,
      }).catch(refuse);
      const { id, publicKey, counter, transports } = registrationInfo?.credential ?? refuse();
      const passkey = {
        credentialId: id,
        publicKey: Buffer.from(publicKey).toString('base64url'),
        counter,
        transports: TRANSPORTS.filter(
          (name) => Array.isArray(transports) && transports.includes(name),
        ),
      };
      return { passkey, spend: (tx) => spendChallenge(tx, asked) };
    },
  };
}
