import type { Actor } from '@muster/service-kit/audit';
import { operatorOnly, resourceType, route } from '@muster/service-kit/http';
import type { AccessRule, Route } from '@muster/service-kit/http';
import { after, DAY } from '@muster/service-kit/time';
import { z } from 'zod';
import { ALGORITHMS, type Algorithm } from '../../base/keys/new-keys.ts';
import { KEPT_AFTER_RETIRING } from '../../base/keys/rotation.ts';
import type { Core } from '../../core.ts';

const signingKeys = resourceType(
  'keys',
  z.object({
    algorithm: z.enum(ALGORITHMS),
    state: z.enum(['next', 'signing', 'retired']),
    since: z.date(),
    until: z.date().nullable().describe('When it is due to retire, or to be dropped.'),
  }),
);

export function keyRoutes({ db, settings, keys, access }: Core): Route[] {
  function rotation(path: string, tag: string, rule: AccessRule<{ actor: Actor }>): Route {
    return route({
      method: 'POST',
      path,
      summary: 'Rotate the signing keys',
      description: 'With `revoke`, every present key goes at once, and what it signed is refused.',
      tag,
      access: rule,
      body: z.strictObject({ revoke: z.boolean().default(false) }),
      errors: { 409: 'The last rotation was under 10 minutes ago.' },
      handle: ({ caller: { actor }, body }) =>
        body.revoke ? keys.replaceAll(actor) : keys.rotate(actor),
    });
  }

  return [
    route({
      method: 'GET',
      path: '/keys',
      summary: 'List the signing keys',
      tag: 'Apps',
      access: access.role('admin', 'auditor'),
      response: signingKeys.many,
      async handle() {
        const rows = await db.prisma.signingKey.findMany({
          omit: { sealed: true },
          orderBy: [{ retiredAt: 'desc' }, { signsFrom: 'asc' }, { algorithm: 'asc' }],
        });
        const data = rows.map(({ kid, createdAt, signsFrom, retiredAt, ...row }) => {
          const algorithm = row.algorithm as Algorithm;
          const since = retiredAt ?? signsFrom ?? createdAt;
          const life = retiredAt ? KEPT_AFTER_RETIRING[algorithm] : settings.keyRotationDays * DAY;
          return signingKeys.of(kid, {
            algorithm,
            state: retiredAt ? 'retired' : signsFrom ? 'signing' : 'next',
            since,
            until: signsFrom && after(since, life),
          });
        });
        return { data };
      },
    }),
    rotation('/keys/rotate', 'Apps', access.role('admin')),
    rotation('/operator/rotate-keys', 'Operator', operatorOnly(settings.operatorToken)),
  ];
}
