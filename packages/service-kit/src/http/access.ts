import { msg } from '@muster/i18n/macro';
import type { Actor } from '../audit/index.ts';
import { safeEqual } from '../crypto/index.ts';
import { ApiError } from './errors.ts';
import type { AccessRule, ApiRequest } from './route.ts';

export const anyone: AccessRule<undefined> = {
  description: 'Anyone.',
  credentials: [],
  authorize: async () => undefined,
};

export function bearerToken(request: Pick<ApiRequest, 'header'>): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.header('authorization') ?? '')?.[1];
}

/** The `muster` command. Without a configured token, nobody. */
export function operatorOnly(operatorToken: string | undefined): AccessRule<{ actor: Actor }> {
  return {
    description: 'The operator.',
    credentials: ['operator'],
    async authorize(request) {
      const given = bearerToken(request);
      if (operatorToken && given && safeEqual(given, operatorToken)) {
        return { actor: { type: 'operator', ...request.client } };
      }
      throw new ApiError(401, 'invalid_token', msg`Send this service's MUSTER_OPERATOR_TOKEN.`, {
        headers: { 'WWW-Authenticate': 'Bearer realm="Muster operator"' },
      });
    },
  };
}
