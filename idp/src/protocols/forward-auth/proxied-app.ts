import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import type { App } from '../../access/apps/app.ts';
import type { Apps } from '../../access/apps/apps.ts';

/** The proxy's configuration names the app. A visitor, who chooses `Host`, cannot pick a laxer one. */
export function proxiedApp(apps: Apps, query: URLSearchParams): App {
  const app = apps.find(query.get('app') ?? '');
  if (app?.kind === 'proxied') return app;
  const cause = msg`No proxied app is registered under this id. An admin can add it in the portal.`;
  throw new ApiError(404, 'unknown_app', cause);
}
