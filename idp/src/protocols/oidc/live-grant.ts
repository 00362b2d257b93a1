import type { AdapterPayload } from 'oidc-provider';
import { OIDC_SCOPES, USERINFO } from '../../access/apps/audiences.ts';
import type { Grant } from '../../access/grants/grants.ts';
import { mayHold } from '../../access/grants/may-hold.ts';
import type { Core } from '../../core.ts';
import { stateOf } from './request-state.ts';

/** Makes it the request's grant, if it may still give tokens under today's rules. */
export function adoptGrant({ apps, policy }: Core, grant: Grant | undefined): Grant | undefined {
  const app = grant && apps.find(grant.clientId);
  if (!grant || !app) return undefined;
  // No scope is asked for: `toGrantPayload` leaves out those that the app has lost.
  if (!mayHold(app, policy.get(), { scopes: [], session: grant.session })) return undefined;
  return (stateOf().grant = grant);
}

/** Read once a request. */
export async function liveGrant(core: Core, id: string): Promise<Grant | undefined> {
  const { grant } = stateOf();
  return grant?.id === id ? grant : adoptGrant(core, await core.grants.find(id));
}

/** Each audience later narrows the scopes to its own. */
export function toGrantPayload({ apps }: Core, grant: Grant): AdapterPayload {
  const registered = apps.find(grant.clientId)?.scopes ?? [];
  const scopes = grant.scopes.filter((scope) => registered.includes(scope));
  const identifiers = [USERINFO, ...apps.audiences().map(({ identifier }) => identifier)];
  return {
    jti: grant.id,
    accountId: grant.session.person.id,
    clientId: grant.clientId,
    openid: { scope: scopes.filter((scope) => OIDC_SCOPES.includes(scope)).join(' ') },
    resources: Object.fromEntries(identifiers.map((identifier) => [identifier, scopes.join(' ')])),
  };
}
