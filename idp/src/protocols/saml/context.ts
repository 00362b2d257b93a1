import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import type { App } from '../../access/apps/app.ts';
import { SAML_LAUNCH_PATH, samlSettingsOf } from '../../access/apps/kinds/saml.ts';
import type { SamlSettings } from '../../access/apps/kinds/saml.ts';
import type { Core } from '../../core.ts';
import type { SigningKeys } from './signing-key.ts';

export const PATHS = {
  metadata: '/saml/metadata',
  certificate: '/saml/certificate.pem',
  signIn: '/saml/sso',
  resume: '/saml/sso/resume',
  launch: SAML_LAUNCH_PATH,
  logout: '/saml/slo',
  confirmLogout: '/saml/slo/confirm',
} as const;

export interface Saml extends Core {
  /** Muster's own. */
  entityId: string;
  signingKeys: SigningKeys;
  /** Keys the pseudonyms by which apps know people and sessions. */
  pseudonymKey: Buffer;
}

/** A registered SAML app, with its SAML settings. */
export type ServiceProvider = App & SamlSettings;

export function toServiceProvider(app: App | undefined): ServiceProvider | undefined {
  return app?.kind === 'saml' ? { ...app, ...samlSettingsOf(app) } : undefined;
}

export function serviceProvider(app: App | undefined): ServiceProvider {
  const found = toServiceProvider(app);
  if (found) return found;
  const detail = msg`This app is not registered here. Ask an admin to add it.`;
  throw new ApiError(404, 'unknown_app', detail);
}

/** Shown to the person, and never sent on: nothing in such a message can be relied on. */
export function badMessage(detail: Message): ApiError {
  return new ApiError(400, 'invalid_saml', detail);
}
