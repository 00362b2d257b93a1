import { SECOND } from '@muster/service-kit/time';
import { Provider, type Adapter, type AdapterFactory, type AdapterPayload } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { deviceCodeRecords } from './device-codes.ts';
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

/** Half-finished sign-ins. Losing one only starts it again. */
function interactions({ store }: Core): Partial<Adapter> {
  const keyOf = (id: string): string => `interaction:${id}`;
  return {
    upsert: (id, payload, expiresIn) =>
      store.set(keyOf(id), JSON.stringify(payload), Math.max(1, Number(expiresIn)) * SECOND),
    async find(id) {
      const text = await store.get(keyOf(id));
      return text === undefined ? undefined : (JSON.parse(text) as AdapterPayload);
    },
    destroy: (id) => store.delete(keyOf(id)),
  };
}

/** Where each of oidc-provider's models lives. Access tokens are not stored. */
export function createAdapter(core: Core): AdapterFactory {
  const { db, grants } = core;
  const codes = records(core, 'AuthorizationCode');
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
    PushedAuthorizationRequest: records(core, 'PushedAuthorizationRequest'),
    DeviceCode: deviceCodeRecords(core),
    Interaction: interactions(core),
    Session: sessionAdapter(core),
    ReplayDetection: replayAdapter(core),
  };
  return (name) => ({ ...UNSTORED, ...models[name] });
}
