import { after, SECOND } from '@muster/service-kit/time';
import type { Adapter, AdapterFactory, AdapterPayload } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { spendValue } from '../../access/sessions/spent-values.ts';
import { toClientMetadata } from './clients.ts';
import { deviceCodeRecords } from './device-codes.ts';
import { liveGrant, toGrantPayload } from './live-grant.ts';
import { records } from './records.ts';
import { refreshTokenRecords } from './refresh-tokens.ts';
import { appActor } from './request-state.ts';

/** A client chooses its assertion's `exp`, and a date holds only so much. */
const LATEST_EXPIRY = 2 ** 33;

function unused(): never {
  throw new Error('oidc-provider used a part of its storage that Muster does not provide.');
}

const NOTHING: Adapter = {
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

/** Where each of oidc-provider's models lives. Sessions and access tokens live in none. */
export function createAdapter(core: Core): AdapterFactory {
  const { db, apps, grants } = core;
  const models: Record<string, Partial<Adapter>> = {
    Client: { find: async (id) => toClientMetadata(apps.find(id)) },
    Grant: {
      async find(id) {
        const grant = await liveGrant(core, id);
        return grant && toGrantPayload(core, grant);
      },
      destroy: (id) =>
        db.transaction((tx) =>
          grants.revoke(tx, appActor(), [id], 'reused, or revoked by the app'),
        ),
    },
    AuthorizationCode: records(core, 'AuthorizationCode'),
    RefreshToken: refreshTokenRecords(core),
    PushedAuthorizationRequest: records(core, 'PushedAuthorizationRequest'),
    DeviceCode: deviceCodeRecords(core),
    Interaction: interactions(core),
  };
  return (name) => ({ ...NOTHING, ...models[name] });
}

/** The library's own replay check reads and then writes, which parallel requests outrun. */
export function isFirstUse(
  { db }: Core,
  issuer: string,
  jti: string,
  exp: number,
): Promise<boolean> {
  const expiresAt = after(new Date(0), Math.min(exp, LATEST_EXPIRY) * SECOND);
  return spendValue(db, JSON.stringify(['oidc', issuer, jti]), expiresAt);
}
