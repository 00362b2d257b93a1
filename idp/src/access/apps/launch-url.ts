import type { App } from './app.ts';
import { originOf } from './kinds/proxied.ts';
import { SAML_LAUNCH_PATH, samlSettingsOf } from './kinds/saml.ts';

/** Where a person opens an app, if that is known. */
export function launchUrlOf(app: App, issuer: string): string | null {
  if (app.kind === 'machine') return null;
  if (app.homeUrl) return app.homeUrl;
  if (app.kind === 'proxied') return originOf(app);
  const canLaunch = app.kind === 'saml' && samlSettingsOf(app).idpInitiated;
  return canLaunch ? `${issuer}${SAML_LAUNCH_PATH}?app=${app.clientId}` : null;
}
