import { randomUUID } from 'node:crypto';
import { SYSTEM } from '@muster/service-kit/audit';
import { NIL_UUID } from '@muster/service-kit/database';
import type { Context } from '../context.ts';
import { changeSetUp, type Change } from '../sites/change.ts';
import { addDays, toDateColumn } from '../sites/dates.ts';
import { CARRIED_FORWARD } from '../stored-words.ts';
import { readAccount } from '../timesheets/balance.ts';
import type { Staff } from '../timesheets/staff.ts';

const PEOPLE_A_BATCH = 10;

async function carry(change: Change, person: Staff, horizon: string): Promise<void> {
  const { prisma } = change.db;
  const personId = person.id;
  // The days just after the horizon are in it, as a shift or a week can reach across.
  const range = { from: horizon, to: addDays(horizon, 14) };
  const balance = async (): Promise<number> =>
    (await readAccount(change, person, range)).balance?.closingMinutes ?? 0;
  const before = await balance();

  const validFrom = toDateColumn(horizon);
  const where = { personId, validFrom: { lte: validFrom } };
  const inForce = await prisma.scheduleAssignment.findFirst({
    where,
    orderBy: { validFrom: 'desc' },
  });
  await prisma.scheduleAssignment.deleteMany({ where });
  if (inForce) await prisma.scheduleAssignment.create({ data: { ...inForce, validFrom } });
  await prisma.balanceEntry.deleteMany({ where: { personId, date: { lt: validFrom } } });

  const minutes = before - (await balance());
  if (minutes === 0) return;
  await prisma.balanceEntry.create({
    data: {
      id: randomUUID(),
      personId,
      date: toDateColumn(addDays(horizon, -1)),
      minutes,
      reason: CARRIED_FORWARD,
      enteredBy: NIL_UUID,
      enteredAt: change.now,
    },
  });
}

/**
 * Makes a few people's schedules start at the horizon, so that a deleted day is no absence, and
 * sums up what they had before it in one entry. False when nobody is left.
 */
export function carryBalances(context: Context, horizon: string): Promise<boolean> {
  return changeSetUp(context, SYSTEM, async (change) => {
    const people = await change.db.query<Staff>(
      `SELECT id, name, employee_number AS "employeeNumber", department FROM people WHERE id IN (
         SELECT person_id FROM schedule_assignments WHERE valid_from < $1::date
         UNION SELECT person_id FROM balance_entries WHERE date < $1::date - 1)
       LIMIT ${PEOPLE_A_BATCH}`,
      [horizon],
    );
    for (const person of people) await carry(change, person, horizon);
    return people.length === PEOPLE_A_BATCH;
  });
}
