import { sentences, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import type { Context } from '../context.ts';
import { readRowsOf } from '../row-history/rows.ts';
import { PEOPLE } from '../row-history/tables.ts';
import type { Tx } from '../runtime.ts';
import { checkChain } from './check-chain.ts';
import { checkReplay, type StoredPerson } from './check-replay.ts';
import { checkRows, checkRowsOf } from './check-rows.ts';
import { describeFaults } from './row-findings.ts';

const WHERE_TO_LOOK = msg`Someone in HR can see what was altered under Evidence, or with ${{ command: '`muster verify`' }}.`;

export const notIntact = (...what: Message[]): ApiError =>
  new ApiError(409, 'not_intact', sentences(...what, WHERE_TO_LOOK));

/** A lock is for good, so it must not take in rules, holidays or hours that were altered. */
export async function requireIntactSetUp(
  tx: Tx,
  { rowHistory }: Context,
  siteKey: string,
): Promise<void> {
  const schedules = await tx.prisma.schedule.findMany();
  const [first] = await describeFaults(tx, [
    ...(await checkRowsOf(tx, rowHistory, 'site', [siteKey])),
    ...(await checkRowsOf(
      tx,
      rowHistory,
      'schedule',
      schedules.map(({ id }) => id),
    )),
  ]);
  if (!first) return;
  throw notIntact(
    first.message,
    msg`That was not done in Muster, so the month stays open until it is put back.`,
  );
}

/** Whether all that a person's figures follow from, and whom their facts name, is as it was recorded. */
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
  const actors = [...new Set(person.facts.flatMap(({ actorId }) => actorId ?? []))];
  const faults = [
    ...(await checkRows(tx, rowHistory, PEOPLE, await readRowsOf(tx, PEOPLE, actors))),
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
