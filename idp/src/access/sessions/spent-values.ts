import { hashToken } from '@muster/service-kit/crypto';
import type { Tx } from '../../runtime.ts';

/** True for exactly one caller, across replicas. The value is remembered until `expiresAt`. */
export async function spendValue(sql: Tx, value: string, expiresAt: Date): Promise<boolean> {
  const text = 'INSERT INTO spent_values (hash, expires_at) VALUES ($1, $2) ON CONFLICT DO NOTHING';
  return (await sql.execute(text, [hashToken(value), expiresAt])) > 0;
}

export async function isSpent(sql: Tx, value: string): Promise<boolean> {
  return (await sql.execute('SELECT FROM spent_values WHERE hash = $1', [hashToken(value)])) > 0;
}
