import type { Context } from '../context.ts';
import type { Head } from '../facts/fact.ts';
import type { Ledger } from '../facts/ledger.ts';
import type { Tx } from '../runtime.ts';

export interface Seal {
  number: number;
  at: Date;
  kind: 'daily' | 'period' | 'retention';
  /** The UTC date of a daily seal; `<site>/<month>` for a period; the first month kept. */
  subject: string;
  digest: string | null;
  previousHash: string;
  hash: string;
}

export const SEAL_COLUMNS =
  'number, at, kind, subject, digest, previous_hash AS "previousHash", hash';

/** Stored seals depend on this list. The heads come in the order of person and number. */
export function hashOfSeal(ledger: Ledger, seal: Omit<Seal, 'hash'>, heads: Head[]): string {
  const { previousHash, number, at, kind, subject, digest } = seal;
  const sealed = heads.map(({ personId, seq, hash }) => [personId, seq, hash]);
  return ledger.sign(['seal/1', previousHash, number, Number(at), kind, subject, digest, sealed]);
}

export function readHeads(sql: Tx, { number }: Seal): Promise<Head[]> {
  return sql.query<Head>(
    `SELECT person_id AS "personId", seq, hash FROM seal_heads WHERE seal_number = $1
     ORDER BY person_id, seq`,
    [number],
  );
}

export async function isGenuineSeal(sql: Tx, ledger: Ledger, seal: Seal): Promise<boolean> {
  return hashOfSeal(ledger, seal, await readHeads(sql, seal)) === seal.hash;
}

export async function readLastSeal(sql: Tx): Promise<Seal | undefined> {
  return (
    await sql.query<Seal>(`SELECT ${SEAL_COLUMNS} FROM seals ORDER BY number DESC LIMIT 1`)
  )[0];
}

/** Sealers take turns. Readers and punches never wait for them. */
export const takeTurn = (tx: Tx): Promise<number> =>
  tx.execute('LOCK TABLE seals IN SHARE ROW EXCLUSIVE MODE');

/** Seals every chain that has moved since the last seal. Call it in a transaction. */
export async function sealChains(
  tx: Tx,
  { ledger, clock, log }: Pick<Context, 'ledger' | 'clock' | 'log'>,
  { kind, subject, digest = null }: Pick<Seal, 'kind' | 'subject'> & { digest?: string | null },
): Promise<Seal> {
  await takeTurn(tx);
  const last = await readLastSeal(tx);
  const heads = await tx.query<Head>(
    `SELECT person_id AS "personId", seq, hash FROM chains WHERE seq > 0 AND NOT EXISTS (
       SELECT FROM seal_heads WHERE person_id = chains.person_id AND seq = chains.seq)
     ORDER BY person_id`,
  );
  const number = (last?.number ?? 0) + 1;
  const content = {
    number,
    at: clock.now(),
    kind,
    subject,
    digest,
    previousHash: last?.hash ?? '',
  };
  const hash = hashOfSeal(ledger, content, heads);
  await tx.execute(
    `INSERT INTO seals (number, at, kind, subject, digest, previous_hash, hash)
     VALUES ($1, $2, $3, $4, $5, $6, $7)`,
    [number, content.at, kind, subject, digest, content.previousHash, hash],
  );
  await tx.execute(
    `INSERT INTO seal_heads (seal_number, person_id, seq, hash)
     SELECT $1::int, * FROM json_to_recordset($2::json) AS head ("personId" uuid, seq int, hash text)`,
    [number, JSON.stringify(heads)],
  );
  // A copy outside the database shows even the removal of the newest seals.
  tx.afterCommit(() => log.info({ seal: number, subject, hash }, 'sealed the attendance records'));
  return { ...content, hash };
}

/** Makes the seal of the current UTC day, unless this or another replica has. */
export async function sealToday(context: Context): Promise<void> {
  const subject = context.clock.now().toISOString().slice(0, 10);
  await context.db.transaction(async (tx) => {
    await takeTurn(tx);
    const made = await tx.query(`SELECT 1 FROM seals WHERE kind = 'daily' AND subject = $1`, [
      subject,
    ]);
    if (made.length === 0) await sealChains(tx, context, { kind: 'daily', subject });
  });
}
