import type { Words } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { Settings } from '@muster/service-kit/config';
import { serviceSecret } from '@muster/service-kit/crypto';
import { APP_DEFAULTS, type App } from './app.ts';

export const PORTAL_CLIENT = 'muster-portal';
export const ATTENDANCE_CLIENT = 'muster-attendance';

const NAMES = new Map([
  [PORTAL_CLIENT, msg({ message: 'the portal', context: 'in a list of apps' })],
  [ATTENDANCE_CLIENT, msg({ message: 'the attendance service', context: 'in a list of apps' })],
]);

/** For a name that stands by itself. Only Muster's own are translated. */
export const nameOfApp = ({ clientId, name }: App): Words => NAMES.get(clientId) ?? name;

/** Muster's own services are ordinary clients, made from the settings and not stored. */
export function builtInApps(settings: Settings, hashSecret: (secret: string) => string): App[] {
  const { masterKey, portalUrl } = settings;
  const client = (clientId: string): Omit<App, 'name' | 'kind'> => ({
    ...APP_DEFAULTS,
    clientId,
    secretHash: hashSecret(serviceSecret(masterKey, clientId)),
  });
  return [
    {
      ...client(PORTAL_CLIENT),
      name: 'the portal',
      kind: 'web',
      homeUrl: portalUrl,
      redirectUris: [`${portalUrl}/auth/callback`],
      postLogoutRedirectUris: [`${portalUrl}/signed-out`],
      scopes: ['openid', 'profile', 'email', 'attendance', 'identity'],
      trusted: true,
    },
    {
      ...client(ATTENDANCE_CLIENT),
      name: 'the attendance service',
      kind: 'machine',
      scopes: ['directory'],
    },
  ];
}
