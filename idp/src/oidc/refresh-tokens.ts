import { batched } from '@muster/service-kit/database';
import { after, epochSeconds, SECOND } from '@muster/service-kit/time';
import type { Core } from '../core.ts';
import { GRANT_COLUMNS, LIVE_GRANTS, toGrant } from '../sessions/grants.ts';
import type { GrantRow } from '../sessions/grants.ts';
import { proofClaims } from '../sessions/proof.ts';
import { keepIfAllowed } from './live-grant.ts';
import { entryOf, justRevoked, recordHash, records } from './records.ts';
import type { Entry, RecordRow, Records } from './records.ts';
import { stateOf } from './request-state.ts';

/** So long after a rotation, a second tab or a lost response still gets a token of its own. */
const REFRESH_GRACE = 30 * SECOND;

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

/** A refresh token carries its grant's present proof, so a step-up lasts across refreshes. */
export function refreshTokens(core: Core): Records {
  const { db, clock, sessions } = core;
  const kind = 'RefreshToken';
  const plain = records(core, kind);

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

  return {
    ...plain,
    async find(id) {
      const [row] = await db.lookUp<RecordRow & GrantRow>(WITH_GRANT, [
        clock.now(),
        recordHash(kind, id),
      ]);
      if (!row) return undefined;
      const { payload, consumedAt, ...rest } = row;
      const grant = keepIfAllowed(core, toGrant(rest));
      if (!grant) return undefined;
      const { acr, amr, auth_time: authTime } = proofClaims(grant.proof);
      const usedAt = consumedAt ? epochSeconds(consumedAt) : Infinity;
      const pastGrace = usedAt < epochSeconds(after(clock.now(), -REFRESH_GRACE));
      return { ...payload, jti: id, acr, amr, authTime, consumed: pastGrace ? usedAt : undefined };
    },
    // The library saves the successor next, and one commit serves both.
    consume: async (id) => void (stateOf().rotated = recordHash(kind, id)),
    async upsert(...given) {
      const { rotated, grant } = stateOf();
      if (!rotated) return plain.upsert(...given);
      if (!(await rotate({ replaces: rotated, ...entryOf(core, kind, ...given) })))
        throw justRevoked();
      if (grant) await sessions.touch(grant.session);
    },
  };
}
