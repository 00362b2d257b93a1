import { msg } from '@muster/i18n/macro';
import { refuseField } from '@muster/service-kit/http';
import type { Change, SetUp } from '../sites/change.ts';
import { addDays, inForce, toDateColumn } from '../sites/dates.ts';
import { todayAt } from '../sites/today.ts';
import { checkWithdrawals } from '../sites/versions.ts';
import { refuseLocked } from './locks.ts';
import type { Assignment, Schedule } from './plan.ts';
import { readAssignments } from './store.ts';

/** A balance is worked out from a person's first schedule on. */
const FURTHEST_BACK_DAYS = 3660;

export interface Assigning {
  personIds: string[];
  schedule: Schedule | null;
  validFrom: string;
  cycleStart?: string | undefined;
}

/** What an assignment means for one person. */
export interface Step {
  personId: string;
  /** Oldest first. */
  before: Assignment[];
  cycleStart: string;
  changes: boolean;
}

export function refuseTooOld(setUp: SetUp, validFrom: string, at: string): void {
  if (validFrom >= addDays(todayAt(setUp), -FURTHEST_BACK_DAYS)) return;
  const detail = msg`A schedule can begin at most ten years ago.`;
  throw refuseField(`${at}/validFrom`, 'invalid_request', detail);
}

/** Takes the place of an assignment on the same date. Later ones stay. */
export async function saveAssignments(
  change: Change,
  { personIds, schedule, validFrom, cycleStart = validFrom }: Assigning,
  source: 'hr' | 'file',
  at = '',
): Promise<void> {
  const { prisma } = change.db;
  refuseTooOld(change, validFrom, at);
  await refuseLocked(change, personIds, validFrom, at);
  const row = {
    scheduleId: schedule?.id ?? null,
    validFrom: toDateColumn(validFrom),
    cycleStart: toDateColumn(cycleStart),
    fromFile: source === 'file',
  };
  await prisma.scheduleAssignment.deleteMany({
    where: { personId: { in: personIds }, validFrom: row.validFrom },
  });
  await prisma.scheduleAssignment.createMany({
    data: personIds.map((personId) => ({ personId, ...row })),
  });
  const rotates = schedule?.versions.some(({ pattern }) => pattern.kind === 'rotating');
  const detail = { schedule: schedule?.name ?? 'none', validFrom, ...(rotates && { cycleStart }) };
  await change.record('schedule.assigned', personIds, detail);
}

/** The assignment before it then goes on. Gives the people who had one from that date. */
export async function withdrawAssignments(
  change: Change,
  personIds: string[],
  validFrom: string,
  at = '',
): Promise<string[]> {
  const { prisma } = change.db;
  const where = { personId: { in: personIds }, validFrom: toDateColumn(validFrom) };
  const rows = await prisma.scheduleAssignment.findMany({ where, include: { schedule: true } });
  const holders = rows.map((row) => row.personId);
  await refuseLocked(change, holders, validFrom, at);
  await prisma.scheduleAssignment.deleteMany({ where });
  for (const name of new Set(rows.map((row) => row.schedule?.name))) {
    const targets = rows.flatMap((row) => (row.schedule?.name === name ? row.personId : []));
    await change.record('schedule.unassigned', targets, { schedule: name ?? 'none', validFrom });
  }
  return holders;
}

/** Unless a day 1 is given, whoever has the schedule on that date or the day before keeps theirs. */
export async function stepsOf({ db }: SetUp, assigning: Assigning): Promise<Step[]> {
  const { schedule, validFrom } = assigning;
  const assignments = await readAssignments(db, assigning.personIds);
  const isSame = (had: Assignment | undefined): boolean => had?.schedule?.id === schedule?.id;
  return [...new Set(assigning.personIds)].map((personId) => {
    const before = assignments.get(personId) ?? [];
    const had = inForce(before, validFrom);
    const running = [had, inForce(before, addDays(validFrom, -1))].find(isSame);
    const cycleStart = assigning.cycleStart ?? running?.cycleStart ?? validFrom;
    const changes = !isSame(had) || (schedule !== null && cycleStart !== had?.cycleStart);
    return { personId, before, cycleStart, changes };
  });
}

/** Gives people a schedule from a date on, and withdraws the named later ones. Gives how many changed. */
export async function assign(
  change: Change,
  assigning: Assigning,
  withdraw: string[],
): Promise<number> {
  const steps = await stepsOf(change, assigning);
  const stored = steps.flatMap((step) => step.before);
  checkWithdrawals(withdraw, stored, assigning.validFrom);
  const changing = steps.filter((step) => step.changes);
  const changed = new Set(changing.map((step) => step.personId));
  for (const cycleStart of new Set(changing.map((step) => step.cycleStart))) {
    const personIds = changing.flatMap((step) =>
      step.cycleStart === cycleStart ? step.personId : [],
    );
    await saveAssignments(change, { ...assigning, personIds, cycleStart }, 'hr');
  }
  for (const date of new Set(withdraw)) {
    for (const id of await withdrawAssignments(change, assigning.personIds, date)) changed.add(id);
  }
  return changed.size;
}
