import { merged } from '@muster/service-kit/database';
import type { Tx } from '../../runtime.ts';
import type { Authenticator } from './authenticators.ts';
import { matchingStep } from './totp.ts';

// Each of these runs under the person's code lock. Undefined means "not a code of my kind".
export type Spending = 'spent' | 'used' | undefined;

export interface TotpMatch {
  spending: Spending;
  /** Stores that it is spent. False if the authenticator has just been removed. */
  store?(tx: Tx): Promise<boolean>;
}

const advance = merged(async (tx, spent: { id: string; step: number }[]) => {
  const rows = await tx.query<{ id: string }>(
    `UPDATE authenticators a SET last_step = spent.step
     FROM unnest($1::uuid[], $2::int[]) spent (id, step)
     WHERE a.id = ANY ($1) AND a.id = spent.id AND (last_step IS NULL OR last_step < spent.step)
     RETURNING a.id`,
    [spent.map(({ id }) => id), spent.map(({ step }) => step)],
  );
  return spent.map(({ id }) => rows.some((row) => row.id === id));
});

export function matchTotp(authenticators: Authenticator[], code: string, now: Date): TotpMatch {
  for (const authenticator of authenticators) {
    const { id, lastStep } = authenticator;
    const step = matchingStep(authenticator, code, now);
    if (step === undefined) continue;
    if (lastStep !== null && step <= lastStep) return { spending: 'used' };
    return { spending: 'spent', store: (tx) => advance(tx, { id, step }) };
  }
  return { spending: undefined };
}

async function spendRow(
  tx: Tx,
  table: string,
  match: string,
  values: unknown[],
): Promise<Spending> {
  const [row] = await tx.query<{ spent: boolean }>(
    `WITH spent AS (UPDATE ${table} SET used_at = $3 WHERE ${match} AND used_at IS NULL RETURNING 1)
     SELECT EXISTS (SELECT FROM spent) AS spent FROM ${table} WHERE ${match}`,
    values,
  );
  return row && (row.spent ? 'spent' : 'used');
}

export function spendMailedCode(
  tx: Tx,
  personId: string,
  hash: string,
  now: Date,
): Promise<Spending> {
  const match = 'person_id = $1::uuid AND hash = $2 AND expires_at > $3';
  return spendRow(tx, 'mailed_codes', match, [personId, hash, now]);
}

export function spendRecoveryCode(
  tx: Tx,
  personId: string,
  hash: string,
  now: Date,
): Promise<Spending> {
  return spendRow(tx, 'recovery_codes', 'person_id = $1::uuid AND hash = $2', [
    personId,
    hash,
    now,
  ]);
}
