import { readExtent, type ChainedLog, type Extent } from '@muster/service-kit/chained-log';
import type { Context } from '../context.ts';
import type { Head } from '../facts/fact.ts';
import type { Ledger } from '../facts/ledger.ts';
import type { Prisma, Seal } from '../generated/prisma/client.ts';
import type { Tx } from '../runtime.ts';

export type { Seal };
export type SealKind = 'daily' | 'period' | 'retention';

/** Stored seals depend on this list. The heads come in the order of person and number. */
export function hashOfSeal(ledger: Ledger, seal: Omit<Seal, 'hash'>, heads: Head[]): string {
  const { previousHash, number, at, kind, subject, digest, logEnds } = seal;
  const sealed = heads.map(({ personId, seq, hash }) => [personId, seq, hash]);
  const content = [previousHash, number, Number(at), kind, subject, digest, sealed];
  return ledger.sign(logEnds === null ? ['seal/1', ...content] : ['seal/2', ...content, logEnds]);
}

/** What a seal's `logEnds` holds. */
export type LogEnds = Partial<Record<ChainedLog['name'], Extent>>;

export const logsOf = (context: Pick<Context, 'auditLog' | 'rowHistory'>): ChainedLog[] => [
  context.rowHistory.chain,
  context.auditLog.chain,
];

async function readLogEnds(tx: Tx, context: Context): Promise<LogEnds> {
  const ends: LogEnds = {};
  for (const log of logsOf(context)) ends[log.name] = await readExtent(tx, log);
  return ends;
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

export const readLastSeal = (sql: Tx, kind?: SealKind): Promise<Seal | null> =>
  sql.prisma.seal.findFirst({ where: { kind }, orderBy: { number: 'desc' } });

export const hasSeal = async (sql: Tx, where: Prisma.SealWhereInput): Promise<boolean> =>
  (await sql.prisma.seal.count({ where })) > 0;

/** Serialises the writers of seals. Readers and punches do not wait for this lock. */
export const lockSeals = (tx: Tx): Promise<number> =>
  tx.execute('LOCK TABLE seals IN SHARE ROW EXCLUSIVE MODE');

/** Seals every chain that has moved since the last seal. Call it in a transaction. */
export async function sealChains(
  tx: Tx,
  context: Context,
  { kind, subject, digest = null }: { kind: SealKind; subject: string; digest?: string | null },
): Promise<void> {
  const { ledger, clock, log, events } = context;
  await lockSeals(tx);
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
    logEnds: JSON.stringify(await readLogEnds(tx, context)),
    previousHash: last?.hash ?? '',
  };
  const hash = hashOfSeal(ledger, content, heads);
  await tx.prisma.seal.create({ data: { ...content, hash } });
  await tx.execute(
    `INSERT INTO seal_heads (seal_number, person_id, seq, hash)
     SELECT $1::int, * FROM json_to_recordset($2::json) AS head ("personId" uuid, seq int, hash text)`,
    [number, JSON.stringify(heads)],
  );
  await events.publish(tx, [{ type: 'seal.made', number, kind }]);
  // A copy outside the database shows even the removal of the newest seals.
  tx.afterCommit(() => log.info({ seal: number, subject, hash }, 'sealed the attendance records'));
}

/** Makes the seal of the current UTC day, unless this or another replica has. */
export async function sealToday(context: Context): Promise<void> {
  const subject = context.clock.now().toISOString().slice(0, 10);
  await context.db.transaction(async (tx) => {
    await lockSeals(tx);
    const daily = { kind: 'daily', subject } as const;
    if (!(await hasSeal(tx, daily))) await sealChains(tx, context, daily);
  });
}
