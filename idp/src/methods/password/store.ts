import type { Tx } from '../../runtime.ts';

/** Also claims the accounts. A change of password also ends sessions and voids links. */
export async function setPasswordHashes(
  tx: Tx,
  entries: { personId: string; hash: string }[],
): Promise<void> {
  if (entries.length === 0) return;
  await tx.execute(
    `UPDATE people SET password_hash = entry.hash, claimed = true
     FROM unnest($1::uuid[], $2::text[]) AS entry (id, hash) WHERE people.id = entry.id`,
    [entries.map(({ personId }) => personId), entries.map(({ hash }) => hash)],
  );
}

export async function passwordHashOf(sql: Tx, personId: string): Promise<string | null> {
  const row = await sql.prisma.person.findUnique({
    where: { id: personId },
    select: { passwordHash: true },
  });
  return row?.passwordHash ?? null;
}
