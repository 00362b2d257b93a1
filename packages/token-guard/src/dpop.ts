import { createHash } from 'node:crypto';
import { calculateJwkThumbprint, EmbeddedJWK, jwtVerify, type JWTPayload } from 'jose';
import { TokenError, unavailable } from './errors.ts';
import type { ReplayStore } from './replay-store.ts';

const ALGORITHMS = ['ES256', 'ES384', 'Ed25519', 'EdDSA', 'PS256', 'RS256'];
const MAX_PROOF_LENGTH = 8192;
/** A proof counts for this many seconds on either side of its `iat`. */
const WINDOW = 60;

/** A DPoP proof and the request that it must match. */
export interface DpopCheck {
  /** The request's `DPoP` header. */
  proof: string | undefined;
  method: string;
  /** The request's public URL. Build it from configuration, never from `Host`. */
  url: string;
  /** The access token sent with the proof, whose hash the proof must hold. */
  accessToken?: string;
  /** The token's `cnf.jkt`: the key that must have signed the proof. */
  jkt?: string;
  replayStore: ReplayStore;
  /** The time in milliseconds since the epoch. Default: `Date.now`. */
  now?: () => number;
}

const sha256 = (text: string): string => createHash('sha256').update(text).digest('base64url');

function refuse(message: string): TokenError {
  return new TokenError('invalid_dpop_proof', message, {
    challenge: `DPoP error="invalid_dpop_proof", algs="${ALGORITHMS.join(' ')}"`,
  });
}

function withoutQuery(url: unknown): string | undefined {
  if (typeof url !== 'string' || !URL.canParse(url)) return undefined;
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

/**
 * Checks and spends a DPoP proof (RFC 9449, section 4.3). A guard does this by itself; call it
 * where a token arrives some other way.
 *
 * @returns the thumbprint of the key that signed the proof
 * @throws {TokenError} `invalid_dpop_proof`, or `token_check_unavailable` if the store fails
 * @example
 * await verifyDpopProof({
 *   proof: request.headers.dpop,
 *   method: 'PUT',
 *   url: 'https://api.example.com/orders',
 *   accessToken,
 *   jkt: claims.cnf.jkt,
 *   replayStore,
 * });
 */
export async function verifyDpopProof(check: DpopCheck): Promise<{ jkt: string }> {
  const { proof, accessToken, now = Date.now } = check;
  if (!proof) throw refuse('This token needs a DPoP header.');
  if (proof.length > MAX_PROOF_LENGTH) throw refuse('The DPoP proof is too long.');

  const { claims, jkt } = await readProof(proof, now());
  if (typeof claims.jti !== 'string' || !claims.jti) throw refuse('The DPoP proof has no "jti".');
  if (claims.htm !== check.method) throw refuse('The DPoP proof is for another method.');
  const target = withoutQuery(claims.htu);
  if (!target || target !== withoutQuery(check.url)) {
    throw refuse('The DPoP proof is for another URL.');
  }
  if (Math.abs(now() / 1000 - Number(claims.iat)) > WINDOW) {
    throw refuse(`The DPoP proof is not dated within ${WINDOW} seconds of now.`);
  }
  if (accessToken !== undefined && claims.ath !== sha256(accessToken)) {
    throw refuse('The DPoP proof is for another access token.');
  }
  if (check.jkt !== undefined && check.jkt !== jkt) {
    throw refuse('The DPoP proof is not signed by the key that the token is bound to.');
  }

  let unused: boolean;
  try {
    unused = await check.replayStore.claim(sha256(`${jkt}.${claims.jti}`), (2 * WINDOW + 1) * 1000);
  } catch (error) {
    throw unavailable(error);
  }
  if (!unused) throw refuse('The DPoP proof was used before. Make a new one for each request.');
  return { jkt };
}

async function readProof(
  proof: string,
  nowMs: number,
): Promise<{ claims: JWTPayload; jkt: string }> {
  try {
    const { payload, protectedHeader } = await jwtVerify(proof, EmbeddedJWK, {
      typ: 'dpop+jwt',
      algorithms: ALGORITHMS,
      requiredClaims: ['iat'],
      currentDate: new Date(nowMs),
    });
    return { claims: payload, jkt: await calculateJwkThumbprint(protectedHeader.jwk ?? {}) };
  } catch {
    throw refuse('The DPoP proof is malformed, or its signature is wrong.');
  }
}
