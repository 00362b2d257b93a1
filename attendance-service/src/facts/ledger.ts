import { batched } from '@muster/service-kit/database';
import { keyedHash } from '@muster/service-kit/crypto';
import type { Tx } from '../runtime.ts';
import { hashOf, link, type Draft, type Fact, type Head } from './fact.ts';
import type { Interval } from './interval.ts';

/** The only way into the table of facts, and the only holder of the key that chains them. */
export interface Ledger {
  /** Makes a draft the fact that follows a head. A fact is itself the next head. */
  link(head: Head, draft: Draft): Fact;
  /**
   * Stores a fact and the intervals that it changes, in one statement.
   * False, with nothing stored, where another writer has moved the chain since its head was read.
   */
  append(sql: Tx, fact: Fact, intervals: Interval[]): Promise<boolean>;
  /** `append` outside any transaction. Those that arrive together share a commit. */
  commit(fact: Fact, intervals: Interval[]): Promise<boolean>;
  /** Reads a head, and keeps other writers off it until the transaction ends. */
  lock(tx: Tx, personId: string): Promise<Head>;
  lockAll(tx: Tx, personIds: string[]): Promise<Map<string, Head>>;
  /** Stores facts of any people whose chains `tx` has locked. Each interval may come once. */
  appendLocked(tx: Tx, facts: Fact[], intervals: Interval[]): Promise<void>;
  isGenuine(fact: Fact): boolean;
  /** A keyed hash for evidence that is not a fact. */
  sign(content: unknown[]): string;
}

const ADD_FACTS = `
  INSERT INTO facts (person_id, seq, kind, subject_id, at, recorded_at, source, actor_id, site,
    address, user_agent, remarks, acr, amr, auth_time, session_id, client_id, presence, detail,
    idempotency_key, previous_hash, hash)
  SELECT * FROM json_to_recordset($1::json) AS fact (
    "personId" uuid, seq int, kind text, "subjectId" uuid, at timestamptz,
    "recordedAt" timestamptz, source text, "actorId" uuid, site text, address text,
    "userAgent" text, remarks text, acr text, amr text[], "authTime" int, "sessionId" text,
    "clientId" text, presence text, detail text, "idempotencyKey" text, "previousHash" text,
    hash text)
  WHERE "personId" IN (SELECT person_id FROM moved)`;

// Rows are written in the order given, so one that ends must come before one that opens.
// Without the ORDER BY, some plans for the join reverse them.
const SAVE_INTERVALS = `
  INSERT INTO intervals (person_id, id, site, time_zone, date, in_at, out_at, abandon_at, state,
    breaks, corrected, attested, imported, in_seq, out_seq)
  SELECT "personId", id, site, "timeZone", date, "inAt", "outAt", "abandonAt", state, breaks,
    corrected, attested, imported, "inSeq", "outSeq"
  FROM ROWS FROM (json_to_recordset($2::json) AS (
    "personId" uuid, id uuid, site text, "timeZone" text, date date, "inAt" timestamptz,
    "outAt" timestamptz, "abandonAt" timestamptz, state text, breaks jsonb, corrected boolean,
    attested boolean, imported boolean, "inSeq" int, "outSeq" int)) WITH ORDINALITY given
  WHERE "personId" IN (SELECT person_id FROM moved)
  ORDER BY given.ordinality
  ON CONFLICT (id) DO UPDATE SET
    (time_zone, date, in_at, out_at, abandon_at, state, breaks, corrected, attested, imported,
     in_seq, out_seq) =
    (excluded.time_zone, excluded.date, excluded.in_at, excluded.out_at, excluded.abandon_at,
     excluded.state, excluded.breaks, excluded.corrected, excluded.attested, excluded.imported,
     excluded.in_seq, excluded.out_seq)`;

const appending = (moveHeads: string): string =>
  `WITH moved AS (${moveHeads} RETURNING person_id), added AS (${ADD_FACTS}), saved AS (${SAVE_INTERVALS})
   SELECT person_id AS "personId" FROM moved`;

const APPEND = appending(`
  INSERT INTO chains (person_id, seq, hash) VALUES ($3::uuid, $4::int, $5)
  ON CONFLICT (person_id) DO UPDATE SET seq = excluded.seq, hash = excluded.hash
  WHERE chains.seq = $6::int`);

// It passes over a chain that is locked, so that nobody waits for someone else's.
const APPEND_FREE = appending(`
  INSERT INTO chains (person_id, seq, hash)
  SELECT head.* FROM json_to_recordset($3::json) AS head ("personId" uuid, seq int, hash text),
    LATERAL (SELECT FROM chains WHERE person_id = head."personId" AND seq = head.seq - 1
             FOR NO KEY UPDATE SKIP LOCKED) free
  ON CONFLICT (person_id) DO UPDATE SET seq = excluded.seq, hash = excluded.hash`);

const APPEND_LOCKED = appending(`
  INSERT INTO chains (person_id, seq, hash)
  SELECT * FROM json_to_recordset($3::json) AS head ("personId" uuid, seq int, hash text)
  ON CONFLICT (person_id) DO UPDATE SET seq = excluded.seq, hash = excluded.hash`);

async function lockAll(tx: Tx, personIds: string[]): Promise<Map<string, Head>> {
  // One order for all, so that two writers cannot wait for each other.
  const heads = await tx.query<Head>(
    `INSERT INTO chains (person_id, seq, hash)
     SELECT DISTINCT id, 0, '' FROM unnest($1::uuid[]) id ORDER BY id
     ON CONFLICT (person_id) DO UPDATE SET seq = chains.seq
     RETURNING person_id AS "personId", seq, hash`,
    [personIds],
  );
  return new Map(heads.map((head) => [head.personId, head]));
}

type Entry = [fact: Fact, intervals: Interval[]];

async function append(sql: Tx, fact: Fact, intervals: Interval[]): Promise<boolean> {
  const { personId, seq, hash } = fact;
  const rows = [JSON.stringify([fact]), JSON.stringify(intervals)];
  return (await sql.query(APPEND, [...rows, personId, seq, hash, seq - 1])).length > 0;
}

/** Stores at most one entry of each person, and says which. */
async function appendFree(sql: Tx, entries: Entry[]): Promise<(true | undefined)[]> {
  const chosen = new Map(entries.map((entry) => [entry[0].personId, entry]));
  const facts = [...chosen.values()].map(([fact]) => fact);
  const intervals = [...chosen.values()].flatMap(([, changed]) => changed);
  const heads = facts.map(({ personId, seq, hash }) => ({ personId, seq, hash }));
  const moved = await sql.query<{ personId: string }>(
    APPEND_FREE,
    [facts, intervals, heads].map((list) => JSON.stringify(list)),
  );
  const stored = new Set(moved.map(({ personId }) => chosen.get(personId)));
  return entries.map((entry) => stored.has(entry) || undefined);
}

export function createLedger(key: Buffer, db: Tx): Ledger {
  const commit = batched(
    (entries: Entry[]) => appendFree(db, entries),
    (entry) => append(db, ...entry),
  );
  return {
    append,
    commit: (...entry) => commit(entry),
    link: (head, draft) => link(key, head, draft),
    isGenuine: (fact) => hashOf(key, fact) === fact.hash,
    sign: (content) => keyedHash(key, JSON.stringify(content)),
    lockAll,

    async lock(tx, personId) {
      const [head] = (await lockAll(tx, [personId])).values();
      if (!head) throw new Error('A chain cannot be locked');
      return head;
    },

    async appendLocked(tx, facts, intervals) {
      const heads = new Map(
        facts.map(({ personId, seq, hash }) => [personId, { personId, seq, hash }]),
      );
      const lists = [facts, intervals, [...heads.values()]];
      await tx.query(
        APPEND_LOCKED,
        lists.map((list) => JSON.stringify(list)),
      );
    },
  };
}
