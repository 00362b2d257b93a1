import type { Acr } from '@muster/token-guard';
import type { JWK } from 'jose';
import type { Person } from '../../directory/person.ts';

export const APP_KINDS = ['web', 'spa', 'native', 'machine', 'saml', 'proxied'] as const;
export type AppKind = (typeof APP_KINDS)[number];

/** Anything that hands its sign-in to Muster, or calls an API under its own name. */
export interface App {
  clientId: string;
  name: string;
  kind: AppKind;
  secretHash: string | null;
  previousSecretHash: string | null;
  previousSecretUntil: Date | null;
  redirectUris: string[];
  postLogoutRedirectUris: string[];
  backchannelLogoutUri: string | null;
  /** For `private_key_jwt`. An app has these or a secret, never both. */
  publicKeys: JWK[];
  deviceFlow: boolean;
  requirePar: boolean;
  requireDpop: boolean;
  homeUrl: string | null;
  scopes: string[];
  /** Needs no consent, and may call the step-up endpoint with its tokens. */
  trusted: boolean;
  requirePkce: boolean;
  minimumAcr: Acr;
  allowedGroupIds: string[];
  /** What only the app's protocol reads. */
  details: Record<string, unknown>;
}

export const APP_DEFAULTS: Omit<App, 'clientId' | 'name' | 'kind'> = {
  secretHash: null,
  previousSecretHash: null,
  previousSecretUntil: null,
  redirectUris: [],
  postLogoutRedirectUris: [],
  backchannelLogoutUri: null,
  publicKeys: [],
  deviceFlow: false,
  requirePar: false,
  requireDpop: false,
  homeUrl: null,
  scopes: [],
  trusted: false,
  requirePkce: true,
  minimumAcr: 'urn:muster:acr:password',
  allowedGroupIds: [],
  details: {},
};

export function admits(
  { allowedGroupIds }: Pick<App, 'allowedGroupIds'>,
  { groupIds }: Pick<Person, 'groupIds'>,
): boolean {
  return allowedGroupIds.length === 0 || allowedGroupIds.some((id) => groupIds.includes(id));
}

/** Whether it is of a kind that proves who it is, by a secret or a key. */
export function isConfidential({ kind }: Pick<App, 'kind'>): boolean {
  return kind === 'web' || kind === 'machine';
}
