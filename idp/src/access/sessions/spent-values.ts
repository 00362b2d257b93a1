import { hashToken } from '@muster/service-kit/crypto';
import type { Tx } from '../../runtime.ts';

/** True for exactly one caller, across replicas. The value is remembered until `expiresAt`. */
export async function spendValue(sql: Tx, value: string, expiresAt: Date): Promise<boolean> {
  const data = { hash: hashToken(value), expiresAt };
  return (await sql.prisma.spentValue.createMany({ data, skipDuplicates: true })).count > 0;
}

export async function isSpent(sql: Tx, value: string): Promise<boolean> {
  return (await sql.prisma.spentValue.count({ where: { hash: hashToken(value) } })) > 0;
}
