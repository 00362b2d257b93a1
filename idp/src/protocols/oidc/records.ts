import { hashToken } from '@muster/service-kit/crypto';
import { isForeignKeyViolation } from '@muster/service-kit/database';
import { checkValues } from '@muster/service-kit/http';
import { after, epochSeconds, SECOND } from '@muster/service-kit/time';
import { errors } from 'oidc-provider';
import type { Adapter, AdapterPayload } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { appActor, stateOf } from './request-state.ts';

export interface RecordRow {
  payload: AdapterPayload;
  consumedAt: Date | null;
}

export const recordHash = (kind: string, id: string): string => hashToken(`${kind} ${id}`);

/** A payload repeats what the app sent, such as its nonce. */
function checkStorable(payload: AdapterPayload): void {
  try {
    checkValues(payload);
  } catch {
    throw new errors.InvalidRequest('parameters must be valid Unicode with no NUL character');
  }
}

export type Records = Pick<Adapter, 'upsert' | 'find' | 'consume' | 'destroy'>;

export interface Entry {
  hash: string;
  kind: string;
  grantId: string | undefined;
  payload: AdapterPayload;
  expiresAt: Date;
}

export function entryOf(
  { clock }: Core,
  kind: string,
  ...given: Parameters<Adapter['upsert']>
): Entry {
  const [id, { jti: _value, ...payload }, expiresIn] = given;
  checkStorable(payload);
  const expiresAt = after(clock.now(), Number(expiresIn) * SECOND);
  return { hash: recordHash(kind, id), kind, grantId: payload.grantId, payload, expiresAt };
}

export const justRevoked = (): Error => new errors.InvalidGrant('the grant has just been revoked');

/** Single-use values of oidc-provider, in PostgreSQL under their hashes. */
export function records(core: Core, kind: string): Records {
  const { db, clock, grants } = core;
  const hashOf = (id: string): string => recordHash(kind, id);

  return {
    async upsert(...given) {
      const { hash, grantId = null, payload, expiresAt } = entryOf(core, kind, ...given);
      try {
        await db.execute(
          `INSERT INTO oidc_records (hash, kind, grant_id, payload, expires_at)
           VALUES ($1, $2, $3, $4, $5) ON CONFLICT (hash) DO UPDATE SET grant_id = $3, payload = $4`,
          [hash, kind, grantId, JSON.stringify(payload), expiresAt],
        );
      } catch (error) {
        throw isForeignKeyViolation(error) ? justRevoked() : error;
      }
    },
    async find(id) {
      const [row] = await db.lookUp<RecordRow>(
        'SELECT payload, consumed_at AS "consumedAt" FROM oidc_records WHERE hash = $1',
        [hashOf(id)],
      );
      const consumed = row?.consumedAt ? epochSeconds(row.consumedAt) : undefined;
      return row && { ...row.payload, jti: id, consumed };
    },
    // The library reads, checks and then consumes, so parallel requests all get this far.
    async consume(id) {
      const won = await db.execute(
        'UPDATE oidc_records SET consumed_at = $2 WHERE hash = $1 AND consumed_at IS NULL',
        [hashOf(id), clock.now()],
      );
      if (won) return;
      const { grant } = stateOf();
      if (grant) await db.transaction((tx) => grants.revoke(tx, appActor(), [grant.id], 'reuse'));
      throw new errors.InvalidGrant('already consumed');
    },
    destroy: async (id) =>
      void (await db.execute('DELETE FROM oidc_records WHERE hash = $1', [hashOf(id)])),
  };
}
