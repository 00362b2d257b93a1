import { hashToken } from '@muster/service-kit/crypto';
import { isForeignKeyViolation } from '@muster/service-kit/database';
import { checkValues } from '@muster/service-kit/http';
import { after, epochSeconds, SECOND } from '@muster/service-kit/time';
import { errors, type Adapter, type AdapterPayload } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { appActor, stateOf } from './request-state.ts';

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

export interface RecordRow {
  hash: string;
  kind: string;
  grantId: string | undefined;
  payload: AdapterPayload;
  expiresAt: Date;
}

export function toRow(
  { clock }: Core,
  kind: string,
  ...given: Parameters<Adapter['upsert']>
): RecordRow {
  const [id, { jti: _value, ...payload }, expiresIn] = given;
  checkStorable(payload);
  const expiresAt = after(clock.now(), Number(expiresIn) * SECOND);
  return { hash: recordHash(kind, id), kind, grantId: payload.grantId, payload, expiresAt };
}

export const grantRevoked = (): Error => new errors.InvalidGrant('the grant has just been revoked');

/** Single-use values of oidc-provider, in PostgreSQL under their hashes. */
export function records(core: Core, kind: string): Records {
  const { db, clock, grants } = core;
  const table = db.prisma.oidcRecord;
  const hashOf = (id: string): string => recordHash(kind, id);

  return {
    async upsert(...given) {
      const entry = toRow(core, kind, ...given);
      const row = { ...entry, payload: entry.payload as object };
      try {
        await table.upsert({ where: { hash: row.hash }, create: row, update: row });
      } catch (error) {
        throw isForeignKeyViolation(error) ? grantRevoked() : error;
      }
    },
    async find(id) {
      const row = await table.findUnique({ where: { hash: hashOf(id) } });
      if (!row) return undefined;
      const consumed = row.consumedAt ? epochSeconds(row.consumedAt) : undefined;
      return { ...(row.payload as AdapterPayload), jti: id, consumed };
    },
    // The library reads, checks and then consumes, so this must be a compare-and-set.
    async consume(id) {
      const { count } = await table.updateMany({
        where: { hash: hashOf(id), consumedAt: null },
        data: { consumedAt: clock.now() },
      });
      if (count > 0) return;
      const { grant } = stateOf();
      if (grant) await db.transaction((tx) => grants.revoke(tx, appActor(), [grant.id], 'reuse'));
      throw new errors.InvalidGrant('already consumed');
    },
    destroy: async (id) => void (await table.deleteMany({ where: { hash: hashOf(id) } })),
  };
}
