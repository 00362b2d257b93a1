import { errors, jwtVerify, type JWTPayload, type JWTVerifyGetKey } from 'jose';
import { invalidToken, TokenError, type Scheme } from './errors.ts';

/** A token that passed every check. Times are in seconds since the epoch. */
export interface AccessToken {
  /** The person's id, or the client's id in a machine token. */
  sub: string;
  clientId: string;
  scopes: string[];
  /** Empty in a machine token. */
  roles: string[];
  /** The session's public id. Only a person's token has one. */
  sid: string | undefined;
  acr: string | undefined;
  amr: string[];
  /** When the proof named by `acr` was given. */
  authTime: number | undefined;
  /** The thumbprint of the DPoP key that the token is bound to. */
  jkt: string | undefined;
  /** Every claim, as the IdP wrote it. */
  claims: JWTPayload;
}

const MAX_TOKEN_LENGTH = 8192;
/** How far ahead of ours the IdP's clock may run, in seconds. Expiry gets no such allowance. */
const CLOCK_SKEW = 60;

const text = (value: unknown): string | undefined =>
  typeof value === 'string' && value ? value : undefined;
const texts = (value: unknown): string[] =>
  Array.isArray(value) ? value.filter((item) => typeof item === 'string') : [];

/** Checks a JWT access token as RFC 9068, section 4 asks. Revocation is checked elsewhere. */
export async function verifyAccessToken(
  jwt: string,
  scheme: Scheme,
  expected: { issuer: string; audience: string; key: JWTVerifyGetKey; nowMs: number },
): Promise<AccessToken> {
  if (jwt.length > MAX_TOKEN_LENGTH) throw invalidToken(scheme, 'The access token is too long.');
  let claims: JWTPayload;
  try {
    ({ payload: claims } = await jwtVerify(jwt, expected.key, {
      issuer: expected.issuer,
      audience: expected.audience,
      typ: 'at+jwt',
      algorithms: ['ES256'],
      requiredClaims: ['exp', 'iat'],
      currentDate: new Date(expected.nowMs),
    }));
  } catch (error) {
    throw error instanceof TokenError ? error : invalidToken(scheme, explain(error));
  }

  const sub = text(claims.sub);
  const clientId = text(claims.client_id);
  if (!sub || !clientId) throw invalidToken(scheme, 'The access token names no subject or client.');
  if (Number(claims.iat) > expected.nowMs / 1000 + CLOCK_SKEW) {
    throw invalidToken(scheme, 'The access token is dated in the future. Check both clocks.');
  }
  const jkt = text((claims.cnf as { jkt?: unknown } | null | undefined)?.jkt);
  if (claims.cnf !== undefined && !jkt) {
    throw invalidToken(scheme, 'The access token is bound in a way that cannot be checked here.');
  }
  return {
    sub,
    clientId,
    scopes: text(claims.scope)?.split(' ') ?? [],
    roles: texts(claims.roles),
    sid: text(claims.sid),
    acr: text(claims.acr),
    amr: texts(claims.amr),
    authTime: typeof claims.auth_time === 'number' ? claims.auth_time : undefined,
    jkt,
    claims,
  };
}

function explain(error: unknown): string {
  if (error instanceof errors.JWTExpired) return 'The access token has expired.';
  if (error instanceof errors.JWTClaimValidationFailed) {
    return `The access token's "${error.claim}" is not what this service accepts.`;
  }
  return 'The access token is malformed, or not signed by the identity provider.';
}
