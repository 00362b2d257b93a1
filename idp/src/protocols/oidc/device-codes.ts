import type { Acr } from '@muster/token-guard';
import { errors, type AdapterPayload } from 'oidc-provider';
import type { Grant } from '../../access/grants/grants.ts';
import { proofClaims } from '../../access/sessions/proof.ts';
import type { Core } from '../../core.ts';
import { appOf } from './clients.ts';
import { requestedLevels } from './demand.ts';
import { recordHash, records, toRow, type Records } from './records.ts';
import { param, stateOf, type OidcContext } from './request-state.ts';
import { requestedScopes } from './scopes.ts';

/** What a device asked for (RFC 8628), checked when it asked. */
export interface DeviceRequest {
  clientId: string;
  scopes: string[];
  levels: Acr[];
  resource: unknown;
  nonce: string | undefined;
  address: string;
}

export interface PendingDevice extends DeviceRequest {
  hash: string;
}

export function deviceRequestOf({ apps }: Core, ctx: OidcContext): DeviceRequest {
  const app = appOf(apps, ctx.oidc.client?.clientId);
  const scopes = requestedScopes(apps, app, ctx);
  if (scopes.length === 0) throw new errors.InvalidScope('ask for at least one scope', '');
  return {
    clientId: app.clientId,
    scopes,
    levels: requestedLevels(ctx),
    resource: ctx.oidc.params?.resource,
    nonce: param(ctx, 'nonce'),
    address: stateOf(ctx).request.client.address,
  };
}

/** Beside each device code lies a record that leads to it from the code that the person types. */
export function deviceCodeRecords(core: Core): Records {
  const plain = records(core, 'DeviceCode');
  return {
    ...plain,
    async upsert(id, { userCode, params: _params, ...payload }, expiresIn) {
      const pointer = { hash: recordHash('DeviceCode', id) };
      const row = toRow(core, 'UserCode', String(userCode), pointer, expiresIn);
      await core.db.prisma.oidcRecord.create({ data: { ...row, payload: pointer } });
      await plain.upsert(id, payload, expiresIn);
    },
  };
}

export async function findDevice(
  { db, clock }: Core,
  userCode: string,
): Promise<PendingDevice | undefined> {
  const read = async (hash: string): Promise<AdapterPayload | undefined> => {
    const where = { hash, expiresAt: { gt: clock.now() } };
    return (await db.prisma.oidcRecord.findUnique({ where }))?.payload as
      AdapterPayload | undefined;
  };
  const hash = (await read(recordHash('UserCode', userCode)))?.hash;
  if (typeof hash !== 'string') return undefined;
  const code = await read(hash);
  if (!code || code.accountId || code.error) return undefined;
  return { ...(code.deviceInfo as unknown as DeviceRequest), hash };
}

function approval({ scopes, resource, nonce }: DeviceRequest, grant: Grant): AdapterPayload {
  const { acr, amr, auth_time: authTime } = proofClaims(grant.proof);
  const { id: sid, person } = grant.session;
  const asked = { scope: scopes.join(' '), resource: resource as string | string[], nonce };
  return { ...asked, acr, amr, authTime, sid, accountId: person.id, grantId: grant.id };
}

/** Approves with a grant, and denies without. False if someone else has answered first. */
export async function answerDevice(
  { db }: Core,
  device: PendingDevice,
  grant?: Grant,
): Promise<boolean> {
  const denial = {
    error: 'access_denied',
    errorDescription: 'the person did not agree, or may not use this app',
  };
  const answered = await db.execute(
    `UPDATE oidc_records SET grant_id = $2, payload = payload || $3::jsonb
     WHERE hash = $1 AND NOT payload ?| ARRAY['accountId', 'error']`,
    [device.hash, grant?.id ?? null, JSON.stringify(grant ? approval(device, grant) : denial)],
  );
  return answered > 0;
}
