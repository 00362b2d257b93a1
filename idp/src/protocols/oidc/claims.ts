import type { AccountClaims } from 'oidc-provider';
import type { Person } from '../../directory/person.ts';
import { SCOPE_CLAIMS } from '../../access/apps/audiences.ts';

export const ID_TOKEN_SECONDS = 3600;

/** Every claim about a person. Scopes decide which of them an app sees. */
export function claimsOf(person: Person): AccountClaims {
  return {
    sub: person.id,
    name: person.name,
    preferred_username: person.username,
    email: person.email,
    email_verified: true,
    ...(person.phone ? { phone_number: person.phone, phone_number_verified: false } : {}),
    groups: person.groups,
    roles: person.roles,
  };
}

export function claimsReleased(person: Person, scopes: string[]): object {
  const released = Object.entries(SCOPE_CLAIMS).flatMap(([scope, names]) =>
    scopes.includes(scope) ? names : [],
  );
  const claims = Object.entries(claimsOf(person));
  return Object.fromEntries(claims.filter(([name]) => released.includes(name)));
}
