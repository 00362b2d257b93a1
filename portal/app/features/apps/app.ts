export type AppKind = 'web' | 'spa' | 'native' | 'machine' | 'saml' | 'proxied';

export interface App {
  id: string;
  name: string;
  kind: AppKind;
  issuer: string;
  homeUrl: string | null;
  minimumAcr: string;
  restricted: boolean;
  allowedGroups: string[];
  trusted: boolean;
  redirectUris: string[];
  postLogoutRedirectUris: string[];
  backchannelLogoutUri: string | null;
  scopes: string[];
  publicKeys: object[];
  requirePkce: boolean;
  deviceFlow: boolean;
  requirePar: boolean;
  requireDpop: boolean;
  hasSecret: boolean;
  previousSecretUntil: string | null;
  /** Only in the answer that made it. */
  clientSecret?: string;
  details: Record<string, unknown>;
}

export interface AppChoices {
  groups: string[];
  personScopes: string[];
  apis: { name: string; scopes: string[] }[];
}

export const appPath = (id: string): string => `/apps/registered/${encodeURIComponent(id)}`;
