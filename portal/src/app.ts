import { createSealer, deriveKey } from '@muster/service-kit/crypto';
import { createApp } from '@muster/service-kit/http';
import { createLog } from '@muster/service-kit/log';
import { createMetrics } from '@muster/service-kit/metrics';
import { serve, type Service } from '@muster/service-kit/process';
import type { Surroundings } from '@muster/service-kit/runtime';
import { checkStore, openStore } from '@muster/service-kit/store';
import { systemClock } from '@muster/service-kit/time';
import { createContextFactory } from './context.ts';
import { findLanguage, refusalPage, servePages, type Pages } from './http/pages.ts';
import { refuseOtherSites } from './http/same-origin.ts';
import { cataloguesIn, serveFiles } from './http/static-files.ts';
import { createOidcClient } from './sessions/oidc-client.ts';
import { createSessions } from './sessions/sessions.ts';

export async function startPortal(
  { settings, clock = systemClock, logTo }: Surroundings,
  pages: Pages,
): Promise<Service> {
  const log = createLog('portal', settings.logLevel, logTo);
  const store = await openStore(settings, 'portal', log);
  const sealer = createSealer(deriveKey(settings.masterKey, 'portal'));
  const oidc = createOidcClient({ settings, clock, log });
  const sessions = createSessions({ store, sealer, clock, refresh: oidc.refresh });
  const catalogueOf = cataloguesIn(pages.files);
  const parts = { settings, clock, log, sealer, oidc, sessions, catalogueOf };
  const contextFor = createContextFactory(parts);

  const checkReady = (): Promise<void> => checkStore(store);
  const metrics = createMetrics('portal');
  const rewordError = refusalPage(pages, contextFor);
  const app = createApp({
    settings,
    log,
    metrics,
    publicUrl: settings.portalUrl,
    rewordError,
    checkReady,
  })
    .use(serveFiles(pages.files))
    .use(findLanguage(contextFor))
    .use(refuseOtherSites(settings.portalUrl))
    .use(servePages(pages, settings, contextFor));

  const server = await serve(app, { service: 'portal', settings, metrics });
  return {
    async close() {
      await server.close();
      await store.close();
    },
  };
}
