import type { Sql } from '../database/index.ts';
import type { Clock } from '../time/index.ts';

export { purgeAudit, retentionHorizon } from './retention.ts';

/** Who did something, from where and at which level. */
export interface Actor {
  type: 'person' | 'app' | 'operator' | 'system' | 'anonymous';
  id?: string | undefined;
  sessionId?: string | undefined;
  acr?: string | undefined;
  address?: string | undefined;
  userAgent?: string | undefined;
}

type Detail = Record<string, unknown>;

export interface AuditEntry {
  at: Date;
  /** `<thing>.<past tense>`, such as `session.ended`. */
  action: string;
  actor: Actor;
  targetId?: string | undefined;
  /** Never a secret. */
  detail?: Detail;
}

export const SYSTEM: Actor = { type: 'system' };

/** Call it in the transaction of the change that it records. */
export async function audit(tx: Sql, entries: AuditEntry | AuditEntry[]): Promise<void> {
  const rows = [entries].flat().map(({ at, action, actor, targetId, detail = {} }) => ({
    at,
    action,
    targetId,
    detail,
    ...actor,
  }));
  await tx.execute(
    `INSERT INTO audit_log
       (at, action, actor_type, actor_id, target_id, session_id, acr, address, user_agent, detail)
     SELECT * FROM jsonb_to_recordset($1::jsonb) AS entry (
       at timestamptz, action text, type text, id text, "targetId" text, "sessionId" uuid,
       acr text, address text, "userAgent" text, detail jsonb)`,
    [JSON.stringify(rows)],
  );
}

type Subject = Pick<AuditEntry, 'targetId' | 'detail'>;

/** {@link audit}, for what an actor is doing now. */
export interface AuditLog {
  record(tx: Sql, actor: Actor, action: string, targetId?: string, detail?: Detail): Promise<void>;
  recordEach(tx: Sql, actor: Actor, action: string, subjects: Subject[]): Promise<void>;
}

export const createAuditLog = (clock: Clock): AuditLog => ({
  record: (tx, actor, action, targetId, detail) =>
    audit(tx, { at: clock.now(), actor, action, targetId, detail }),
  recordEach(tx, actor, action, subjects) {
    const at = clock.now();
    const entries = subjects.map((subject) => ({ at, actor, action, ...subject }));
    return audit(tx, entries);
  },
});
