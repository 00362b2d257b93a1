import { type ResourceOf } from '@muster/service-kit/http';
import { etagOf, taggedType } from '@muster/service-kit/preconditions';
import { z } from 'zod';
import { APP_KINDS, type App } from '../../access/apps/app.ts';
import { appChanges } from '../../access/apps/definition.ts';
import { proxiedSettings } from '../../access/apps/kinds/proxied.ts';
import { samlSettings } from '../../access/apps/kinds/saml.ts';
import type { Core } from '../../core.ts';

const details = samlSettings
  .extend(proxiedSettings.shape)
  .partial()
  .describe('The settings of a SAML or proxied app.');

const attributes = appChanges.required().extend({
  kind: z.enum(APP_KINDS),
  issuer: z.string(),
  publicKeys: z.array<z.ZodType<object>>(z.looseObject({})),
  details,
  restricted: z
    .boolean()
    .describe('With no `allowedGroups`, they were deleted: nobody is admitted.'),
  hasSecret: z.boolean(),
  previousSecretUntil: z.date().nullable(),
  clientSecret: z.string().optional().describe('Only in the answer that made it.'),
});

export const appType = taggedType('apps', attributes);

/** Gives a function that shows any of these apps, without its hashes. */
export async function appPresenter(
  { db, clock, settings }: Core,
  apps: App[],
): Promise<(app: App, clientSecret?: string) => ResourceOf<typeof appType>> {
  const groups = await db.prisma.group.findMany({
    where: { id: { in: [...new Set(apps.flatMap((app) => app.allowedGroupIds))] } },
    orderBy: { name: 'asc' },
  });
  return (app, clientSecret) => {
    const { clientId, secretHash, previousSecretHash: _hash, allowedGroupIds, ...shown } = app;
    const until = app.previousSecretUntil;
    return appType.of(
      clientId,
      {
        ...shown,
        issuer: settings.issuer,
        allowedGroups: groups
          .filter(({ id }) => allowedGroupIds.includes(id))
          .map(({ name }) => name),
        restricted: allowedGroupIds.length > 0,
        hasSecret: secretHash !== null,
        previousSecretUntil: until && until > clock.now() ? until : null,
        clientSecret,
      },
      etagOf(app),
    );
  };
}
