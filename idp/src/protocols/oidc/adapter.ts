import { Provider, type Adapter, type AdapterFactory } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { deviceCodeRecords } from './device-codes.ts';
import { interactionStore } from './interaction-store.ts';
import { boundedForStrangers } from './limits.ts';
import { liveGrant, toGrantPayload } from './live-grant.ts';
import { sessionAdapter } from './provider-session.ts';
import { records } from './records.ts';
import { refreshTokenRecords } from './refresh-tokens.ts';
import { replayAdapter } from './replay-detection.ts';
import { appActor } from './request-state.ts';

function unused(): never {
  throw new Error('oidc-provider used a part of its storage that Muster does not provide.');
}

const UNSTORED: Adapter = {
  upsert: unused,
  find: async () => undefined,
  findByUid: unused,
  findByUserCode: unused,
  consume: unused,
  destroy: unused,
  // Deleting a grant deletes all that it gave.
  revokeByGrantId: async () => {},
};

/** Where each of oidc-provider's models lives. Access tokens are not stored. */
export function createAdapter(core: Core): AdapterFactory {
  const { db, grants } = core;
  const codes = records(core, 'AuthorizationCode');
  const bounded = (adapter: Partial<Adapter>) => boundedForStrangers(core, adapter);
  const models: Record<string, Partial<Adapter>> = {
    Grant: {
      async find(id) {
        const grant = await liveGrant(core, id);
        return grant && toGrantPayload(core, grant);
      },
      destroy(id) {
        const reason = Provider.ctx?.oidc.route === 'revocation' ? 'revoked by the app' : 'reuse';
        return db.transaction((tx) => grants.revoke(tx, appActor(), [id], reason));
      },
    },
    AuthorizationCode: {
      ...codes,
      // Every ID token names its session. The library adds `sid` only for its own logout.
      upsert: (id, code, expiresIn) =>
        codes.upsert(id, { ...code, sid: code.sessionUid }, expiresIn),
    },
    RefreshToken: refreshTokenRecords(core),
    PushedAuthorizationRequest: bounded(records(core, 'PushedAuthorizationRequest')),
    DeviceCode: bounded(deviceCodeRecords(core)),
    Interaction: interactionStore(core),
    Session: sessionAdapter(core),
    ReplayDetection: bounded(replayAdapter(core)),
  };
  return (name) => ({ ...UNSTORED, ...models[name] });
}
