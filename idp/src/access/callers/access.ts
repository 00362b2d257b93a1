import { anyOf } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError, type AccessRule, type ApiRequest } from '@muster/service-kit/http';
import { ACR, type Assurance } from '@muster/token-guard';
import type { Cached } from '../../base/events/feed.ts';
import type { Policy } from '../../base/policy/policy.ts';
import type { Role } from '../../directory/person.ts';
import type { Runtime } from '../../runtime.ts';
import { IDENTITY_API } from '../apps/audiences.ts';
import { hasProof, higherOf } from '../sessions/proof.ts';
import type { Sessions } from '../sessions/sessions.ts';
import type { AccessTokens } from '../tokens/access-tokens.ts';
import { callerOf, requireAssurance, type Caller } from './caller.ts';

/** For administration, and for any view of other people's data. */
const ADMINISTRATION: Assurance = { acr: ACR.otp, maxAge: 900 };

/** The access rules of the IdP's own API. */
export interface Access {
  /** Even below the organisation's level: for status, enrolment and sign-out only. */
  anySession: AccessRule<Caller>;
  signedIn: AccessRule<Caller>;
  /** Any one of the roles, with a proof fit for administration. */
  role(...roles: Role[]): AccessRule<Caller>;
}

interface Parts extends Runtime {
  policy: Cached<Policy>;
  sessions: Sessions;
  tokens: AccessTokens;
}

export function accessTokenIn(request: ApiRequest): string | undefined {
  return /^(?:Bearer|DPoP) +(\S+)$/i.exec(request.header('authorization') ?? '')?.[1];
}

export function noSession(): ApiError {
  return new ApiError(401, 'no_session', msg`You are not signed in, or your session has ended.`, {
    headers: { 'WWW-Authenticate': 'Bearer realm="Muster"' },
  });
}

export function personRequired(): ApiError {
  return new ApiError(403, 'person_required', msg`This needs a person's token, not a machine's.`);
}

export function createAccess({ clock, policy, sessions, tokens }: Parts): Access {
  async function byToken(value: string, request: ApiRequest): Promise<Caller> {
    const token = await tokens.check(value);
    if (token?.claims.aud !== IDENTITY_API) {
      const detail = msg`The access token has expired, was revoked, or is not for ${{ api: IDENTITY_API }}.`;
      throw new ApiError(401, 'invalid_token', detail, {
        headers: { 'WWW-Authenticate': 'Bearer error="invalid_token"' },
      });
    }
    await tokens.checkPossession(token, request);
    if (!token.grant) throw personRequired();
    if (!token.scopes.includes('identity')) {
      throw new ApiError(
        403,
        'insufficient_scope',
        msg`This needs the scope "${{ scope: 'identity' }}".`,
        {
          headers: { 'WWW-Authenticate': 'Bearer error="insufficient_scope", scope="identity"' },
        },
      );
    }
    await sessions.touch(token.grant.session);
    return callerOf(token.grant.session, request.client, token);
  }

  async function identify(request: ApiRequest): Promise<Caller> {
    const value = accessTokenIn(request);
    if (value !== undefined) return byToken(value, request);
    const session = await sessions.ofBrowser(request);
    if (!session) throw noSession();
    return callerOf(session, request.client);
  }

  function rule(description: string, check: (caller: Caller) => void): AccessRule<Caller> {
    return {
      description,
      credentials: ['cookie', 'bearer'],
      reliesOnCookie: (request) => !accessTokenIn(request) && !!sessions.cookie.read(request),
      async authorize(request) {
        const caller = await identify(request);
        check(caller);
        return caller;
      },
    };
  }

  // The organisation's level is asked of the session, once: a later, lower proof does not undo it.
  function requireOrganisationLevel(caller: Caller, wanted: Assurance): void {
    const { minimumAcr } = policy.get();
    if (hasProof(caller.session, minimumAcr)) return;
    requireAssurance(caller, { ...wanted, acr: higherOf(minimumAcr, wanted.acr) }, clock.now());
  }

  return {
    anySession: rule('Anyone with a session.', () => {}),
    signedIn: rule('Anyone who is signed in.', (caller) =>
      requireOrganisationLevel(caller, { acr: ACR.password }),
    ),
    role: (...roles) =>
      rule(`The role ${roles.join(' or ')}, at otp within 15 minutes.`, (caller) => {
        if (!roles.some((role) => caller.person.roles.includes(role))) {
          const detail = msg`This needs the role ${{ roles: anyOf(roles) }}.`;
          throw new ApiError(403, 'insufficient_role', detail);
        }
        requireOrganisationLevel(caller, ADMINISTRATION);
        requireAssurance(caller, ADMINISTRATION, clock.now());
      }),
  };
}
