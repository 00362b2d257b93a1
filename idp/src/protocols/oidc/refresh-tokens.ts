import { batched } from '@muster/service-kit/database';
import { after, epochSeconds, SECOND } from '@muster/service-kit/time';
import type { AdapterPayload } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { GRANT_COLUMNS, LIVE_GRANTS, toGrant } from '../../access/grants/grants.ts';
import type { Grant, GrantRow } from '../../access/grants/grants.ts';
import { keepIfAllowed } from './live-grant.ts';
import { entryOf, justRevoked, recordHash, records } from './records.ts';
import type { Entry, RecordRow, Records } from './records.ts';

const KIND = 'RefreshToken';

/** So long after a rotation, a second tab or a lost response still gets a token of its own. */
const REFRESH_GRACE = 30 * SECOND;

/** A refresh token whose grant may still give tokens. */
export interface RefreshToken {
  /** As oidc-provider wrote it for the first token of the family. */
  payload: AdapterPayload;
  grant: Grant;
  /** When it was replaced, once that is longer ago than the grace. */
  spentAt: number | undefined;
}

/** Marks one token as used and stores the next, in one commit. */
export type Rotate = (used: string, next: string, payload: AdapterPayload) => Promise<void>;

interface Successor extends Entry {
  /** The hash of the refresh token that this one follows. */
  replaces: string;
}

const WITH_GRANT = `SELECT r.payload, r.consumed_at AS "consumedAt", ${GRANT_COLUMNS}
  FROM ${LIVE_GRANTS} JOIN oidc_records r ON r.grant_id = g.id WHERE r.hash = $2`;

// A grant is locked before its token, in the order in which a revocation deletes them.
const rotating = (ifLocked: string): string => `
  WITH given AS (
    SELECT entry.* FROM json_to_recordset($1::json) AS entry (hash text, kind text, "grantId" uuid,
        payload jsonb, "expiresAt" timestamptz, replaces text),
      LATERAL (SELECT FROM grants WHERE id = entry."grantId" FOR KEY SHARE ${ifLocked}) live
  ), spent AS (
    UPDATE oidc_records SET consumed_at = $2
    WHERE hash = ANY (ARRAY(SELECT replaces FROM given)) AND consumed_at IS NULL
  )
  INSERT INTO oidc_records (hash, kind, grant_id, payload, expires_at)
  SELECT hash, kind, "grantId", payload, "expiresAt" FROM given RETURNING hash`;

export async function findRefreshToken(
  core: Core,
  value: string,
): Promise<RefreshToken | undefined> {
  const now = core.clock.now();
  const [row] = await core.db.lookUp<RecordRow & GrantRow>(WITH_GRANT, [
    now,
    recordHash(KIND, value),
  ]);
  if (!row) return undefined;
  const { payload, consumedAt, ...rest } = row;
  const grant = keepIfAllowed(core, toGrant(rest));
  const usedAt = consumedAt ? epochSeconds(consumedAt) : Infinity;
  const pastGrace = usedAt < epochSeconds(after(now, -REFRESH_GRACE));
  return grant && { payload, grant, spentAt: pastGrace ? usedAt : undefined };
}

export function createRotation(core: Core): Rotate {
  const { db, clock } = core;

  async function store(entries: Successor[], ifLocked = ''): Promise<(true | undefined)[]> {
    const values = [JSON.stringify(entries), clock.now()];
    const rows = await db.query<{ hash: string }>(rotating(ifLocked), values);
    const stored = new Set(rows.map(({ hash }) => hash));
    return entries.map(({ hash }) => stored.has(hash) || undefined);
  }
  const rotate = batched(
    (entries: Successor[]) => store(entries, 'SKIP LOCKED'),
    async (entry) => (await store([entry]))[0] ?? false,
  );

  return async (used, next, payload) => {
    const entry = entryOf(core, KIND, next, payload, Number(payload.exp) - Number(payload.iat));
    if (!(await rotate({ replaces: recordHash(KIND, used), ...entry }))) throw justRevoked();
  };
}

/** For the library, which gives a family's first token, and introspects and revokes any. */
export function refreshTokenRecords(core: Core): Records {
  return {
    ...records(core, KIND),
    async find(id) {
      const token = await findRefreshToken(core, id);
      return token && { ...token.payload, jti: id, consumed: token.spentAt };
    },
  };
}
