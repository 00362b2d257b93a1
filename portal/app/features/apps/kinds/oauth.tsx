import type { Fields } from '../../../server/fields.ts';
import type { App, AppChanges, AppKind } from '../app.ts';
import { OauthFields } from './oauth-fields.tsx';
import type { KindView } from './view.ts';

function read(kind: AppKind, fields: Fields): AppChanges {
  const forAll: AppChanges = {
    scopes: fields.all('scopes'),
    requireDpop: fields.checked('requireDpop'),
    publicKeys: fields.text('publicKeys'),
  };
  if (kind === 'machine') return forAll;
  const forPeople: AppChanges = {
    ...forAll,
    redirectUris: fields.lines('redirectUris'),
    postLogoutRedirectUris: fields.lines('postLogoutRedirectUris'),
    trusted: fields.checked('trusted'),
    deviceFlow: fields.checked('deviceFlow'),
    requirePar: fields.checked('requirePar'),
  };
  if (kind !== 'web') return forPeople;
  return {
    ...forPeople,
    requirePkce: fields.checked('requirePkce'),
    backchannelLogoutUri: fields.optional('backchannelLogoutUri') ?? null,
  };
}

function values({ id, kind, issuer, scopes, deviceFlow }: App): Record<string, string> {
  return {
    'Client ID': id,
    Issuer: issuer,
    'Discovery URL': `${issuer}/.well-known/openid-configuration`,
    ...(scopes.length > 0 && { Scopes: scopes.join(' ') }),
    'Token endpoint': `${issuer}/oauth/token`,
    ...(kind !== 'machine' && {
      'Authorization endpoint': `${issuer}/oauth/authorize`,
      'Userinfo endpoint': `${issuer}/oauth/userinfo`,
      'Sign-out endpoint': `${issuer}/sign-out`,
      'Keys (JWKS)': `${issuer}/oauth/jwks`,
    }),
    ...(deviceFlow && { 'Device endpoint': `${issuer}/oauth/device` }),
  };
}

function view(kind: AppKind, label: string, hint: string): KindView {
  return {
    label,
    hint,
    values,
    Fields: (props) => <OauthFields {...props} kind={kind} />,
    read: (fields) => read(kind, fields),
  };
}

export const web = view(
  'web',
  'Web app',
  'Runs on a server and speaks OpenID Connect. Most apps are of this kind.',
);
export const spa = view(
  'spa',
  'Single-page app',
  'Runs in the browser alone, and keeps no secret.',
);
export const native = view(
  'native',
  'Native app',
  'Installed on a phone or a computer, or run in a terminal.',
);
export const machine = view(
  'machine',
  'Machine',
  'A script or a service that calls an API under its own name.',
);
