import { verbatim } from '@muster/i18n';
import { hashToken } from '@muster/service-kit/crypto';
import { ApiError, bearerToken, type ApiRequest } from '@muster/service-kit/http';
import { after, MINUTE } from '@muster/service-kit/time';
import type { Core } from '../../core.ts';
import type { ScimCaller } from './resource-store.ts';

/** Asks the database each time, so a revoked token is dead on every replica at once. */
export async function authenticate({ db, clock }: Core, request: ApiRequest): Promise<ScimCaller> {
  const tokenHash = hashToken(bearerToken(request) ?? '');
  const token = await db.prisma.scimToken.findUnique({ where: { tokenHash } });
  if (!token) {
    const detail = verbatim('Send a SCIM token that an admin has issued and not revoked.');
    const headers = { 'WWW-Authenticate': 'Bearer realm="Muster SCIM"' };
    throw new ApiError(401, 'invalid_token', detail, { headers });
  }
  const now = clock.now();
  if (!token.lastUsedAt || after(token.lastUsedAt, MINUTE) < now) {
    await db.prisma.scimToken.updateMany({ where: { tokenHash }, data: { lastUsedAt: now } });
  }
  return {
    invites: token.invites,
    actor: { type: 'app', id: `scim:${token.name}`, ...request.client },
  };
}
