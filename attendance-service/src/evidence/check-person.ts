import type { Context } from '../context.ts';
import type { Tx } from '../runtime.ts';
import { checkChain } from './check-chain.ts';
import { checkReplay, type StoredPerson } from './check-replay.ts';
import { checkRowsOf } from './check-rows.ts';

/** Whether all that a person's figures follow from is as it was recorded. */
export async function isPersonIntact(
  tx: Tx,
  { ledger, clock, rowHistory }: Context,
  person: StoredPerson,
): Promise<boolean> {
  if (checkChain(ledger, person) ?? checkReplay(person, clock.now())) return false;
  const where = { personId: person.personId };
  const placements = await tx.prisma.placement.findMany({ where });
  const assignments = await tx.prisma.scheduleAssignment.findMany({ where });
  const spelt = new Set(
    [...placements, ...person.intervals].map(({ site }) => site?.toLowerCase()),
  );
  const sites = await tx.prisma.site.findMany({ select: { key: true } });
  // A removed site is known only by the key that the person's records spell.
  const keys = [...sites.map(({ key }) => key), ...spelt].flatMap((key) =>
    key && spelt.has(key.toLowerCase()) ? key : [],
  );
  const faults = [
    ...(await checkRowsOf(tx, rowHistory, 'person', [person.personId])),
    ...(await checkRowsOf(tx, rowHistory, 'site', keys)),
    ...(await checkRowsOf(
      tx,
      rowHistory,
      'schedule',
      assignments.flatMap((a) => a.scheduleId ?? []),
    )),
  ];
  return faults.length === 0;
}
