import { after, SECOND } from '@muster/service-kit/time';
import type { Acr } from '@muster/token-guard';
import { errors } from 'oidc-provider';
import type { AdapterPayload } from 'oidc-provider';
import type { Core } from '../../core.ts';
import type { Grant } from '../../access/grants/grants.ts';
import { proofClaims } from '../../access/sessions/proof.ts';
import { requestedLevels } from './demand.ts';
import { recordHash, records } from './records.ts';
import type { Records } from './records.ts';
import { param, stateOf } from './request-state.ts';
import type { OidcContext } from './request-state.ts';
import { appOf, requestedScopes } from './resources.ts';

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

const UNANSWERED = "NOT payload ?| ARRAY['accountId', 'error']";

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
      await core.db.execute(
        "INSERT INTO oidc_records (hash, kind, payload, expires_at) VALUES ($1, 'UserCode', $2, $3)",
        [
          recordHash('UserCode', String(userCode)),
          JSON.stringify({ hash: recordHash('DeviceCode', id) }),
          after(core.clock.now(), Number(expiresIn) * SECOND),
        ],
      );
      await plain.upsert(id, payload, expiresIn);
    },
  };
}

export async function findDevice(
  { db, clock }: Core,
  userCode: string,
): Promise<PendingDevice | undefined> {
  const [row] = await db.query<{ hash: string; request: DeviceRequest }>(
    `SELECT hash, payload->'deviceInfo' AS request FROM oidc_records
     WHERE hash = (SELECT payload->>'hash' FROM oidc_records WHERE hash = $1)
       AND expires_at > $2 AND ${UNANSWERED}`,
    [recordHash('UserCode', userCode), clock.now()],
  );
  return row && { ...row.request, hash: row.hash };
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
     WHERE hash = $1 AND ${UNANSWERED}`,
    [device.hash, grant?.id ?? null, JSON.stringify(grant ? approval(device, grant) : denial)],
  );
  return answered > 0;
}
