import { batched } from '@muster/service-kit/database';
import { after, epochSeconds, SECOND } from '@muster/service-kit/time';
import { Provider, type AdapterPayload } from 'oidc-provider';
import { GRANT_COLUMNS, LIVE_GRANTS, toGrant, type GrantRow } from '../../access/grants/grants.ts';
import type { Core } from '../../core.ts';
import { adoptGrant } from './live-grant.ts';
import { grantRevoked, recordHash, records, toRow } from './records.ts';
import type { RecordRow, Records } from './records.ts';
import { stateOf } from './request-state.ts';
import { narrowRefreshScope } from './scopes.ts';

const KIND = 'RefreshToken';

/** So long after a rotation, a second tab or a lost response still gets a token of its own. */
const REFRESH_GRACE = 30 * SECOND;

interface Successor extends RecordRow {
  /** The hash of the refresh token that this one follows. */
  replaces: string;
}

type TokenRow = GrantRow & { payload: AdapterPayload; consumedAt: Date | null };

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

/** Consumes one token and stores the next, in one commit. False if their grant has gone. */
function createRotation({ db, clock }: Core): (successor: Successor) => Promise<boolean> {
  async function store(rows: Successor[], ifLocked = ''): Promise<(true | undefined)[]> {
    const values = [JSON.stringify(rows), clock.now()];
    const stored = await db.query<{ hash: string }>(rotating(ifLocked), values);
    const hashes = new Set(stored.map(({ hash }) => hash));
    return rows.map(({ hash }) => hashes.has(hash) || undefined);
  }
  return batched(
    (rows: Successor[]) => store(rows, 'SKIP LOCKED'),
    async (row) => (await store([row]))[0] ?? false,
  );
}

/** A refresh makes two round trips: one reads the token with its grant, and one rotates it. */
export function refreshTokenRecords(core: Core): Records {
  const { apps, clock, db, sessions } = core;
  const plain = records(core, KIND);
  const rotate = createRotation(core);

  return {
    async find(id) {
      const now = clock.now();
      const [row] = await db.lookUp<TokenRow>(WITH_GRANT, [now, recordHash(KIND, id)]);
      if (!row) return undefined;
      const { payload, consumedAt, ...rest } = row;
      const grant = adoptGrant(core, toGrant(rest));
      if (!grant) return undefined;
      // No other hook runs between this read and the library's check of `scope`.
      const held = payload.scope?.split(' ') ?? [];
      if (Provider.ctx) narrowRefreshScope(apps, Provider.ctx, grant, held);
      const usedAt = consumedAt ? epochSeconds(consumedAt) : Infinity;
      const pastGrace = usedAt < epochSeconds(after(now, -REFRESH_GRACE));
      return { ...payload, jti: id, consumed: pastGrace ? usedAt : undefined };
    },
    // The library stores the successor next, and that statement does both.
    consume: async (id) => void (stateOf().rotatedToken = id),
    async upsert(...given) {
      const { rotatedToken, grant } = stateOf();
      if (!rotatedToken || !grant) return plain.upsert(...given);
      const successor = {
        ...toRow(core, KIND, ...given),
        replaces: recordHash(KIND, rotatedToken),
      };
      const [stored] = await Promise.all([rotate(successor), sessions.touch(grant.session)]);
      if (!stored) throw grantRevoked();
    },
    // The library also revokes the grant, which deletes the token in the same commit as its family.
    destroy: async () => {},
  };
}
