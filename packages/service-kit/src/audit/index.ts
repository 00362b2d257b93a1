import { randomUUID } from 'node:crypto';
import type { Message } from '@muster/i18n';
import { createChainedLog, storeMacs, type ChainedLog } from '../chained-log/index.ts';
import type { Sql } from '../database/index.ts';
import type { Clock } from '../time/index.ts';

export { retentionHorizon } from './retention.ts';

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

/** A row of `audit_log`, as the database gives it back. */
export interface AuditRow {
  id: string;
  at: Date;
  action: string;
  actorType: string;
  actorId: string | null;
  targetId: string | null;
  sessionId: string | null;
  acr: string | null;
  address: string | null;
  userAgent: string | null;
  detail: Detail;
}

const COLUMNS = `e.id, e.at, e.action, e.actor_type AS "actorType", e.actor_id AS "actorId",
  e.target_id AS "targetId", e.session_id AS "sessionId", e.acr, e.address,
  e.user_agent AS "userAgent", e.detail`;

const contentOf = (row: AuditRow): unknown[] => [
  [row.id, Number(row.at), row.action, row.targetId, row.detail],
  [row.actorType, row.actorId, row.sessionId, row.acr, row.address, row.userAgent],
];

const toRow = ({ at, action, actor, targetId, detail = {} }: AuditEntry): AuditRow => ({
  id: randomUUID(),
  at,
  action,
  actorType: actor.type,
  actorId: actor.id ?? null,
  targetId: targetId ?? null,
  sessionId: actor.sessionId?.toLowerCase() ?? null,
  acr: actor.acr ?? null,
  address: actor.address ?? null,
  userAgent: actor.userAgent ?? null,
  detail,
});

const WRITE = `
  WITH given AS (
    SELECT * FROM jsonb_to_recordset($1::jsonb) AS entry (
      id uuid, at timestamptz, action text, "actorType" text, "actorId" text, "targetId" text,
      "sessionId" uuid, acr text, address text, "userAgent" text, detail jsonb, mac text)),
  added AS (
    INSERT INTO audit_log
      (id, at, action, actor_type, actor_id, target_id, session_id, acr, address, user_agent, detail)
    SELECT id, at, action, "actorType", "actorId", "targetId", "sessionId", acr, address,
      "userAgent", detail FROM given
    RETURNING id, position)
  ${storeMacs('audit_log', 'added JOIN given USING (id)')}`;

type Subject = Pick<AuditEntry, 'targetId' | 'detail'>;

/** Call each of these in the transaction of the change that it records. */
export interface AuditLog {
  write(tx: Sql, entries: AuditEntry[]): Promise<void>;
  /** `write`, for what an actor is doing now. */
  record(tx: Sql, actor: Actor, action: string, targetId?: string, detail?: Detail): Promise<void>;
  recordEach(tx: Sql, actor: Actor, action: string, subjects: Subject[]): Promise<void>;
  chain: ChainedLog;
}

export function createAuditLog(clock: Clock, key: Buffer, title: Message): AuditLog {
  const chain = createChainedLog(key, { name: 'audit_log', title, columns: COLUMNS, contentOf });

  async function write(tx: Sql, entries: AuditEntry[]): Promise<void> {
    const rows = entries.map(toRow).map((row) => ({ mac: chain.macOf(row), ...row }));
    await tx.execute(WRITE, [JSON.stringify(rows)]);
  }

  return {
    chain,
    write,
    record: (tx, actor, action, targetId, detail) =>
      write(tx, [{ at: clock.now(), actor, action, targetId, detail }]),
    recordEach(tx, actor, action, subjects) {
      const at = clock.now();
      const entries = subjects.map((subject) => ({ at, actor, action, ...subject }));
      return write(tx, entries);
    },
  };
}
