import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { notFound, refuseField } from '@muster/service-kit/http';
import type { Change } from '../sites/change.ts';
import { addDays, BEGINNING, inForce, toDateColumn } from '../sites/dates.ts';
import { lockedError } from '../sites/save.ts';
import { todayAt } from '../sites/today.ts';
import type { Pattern } from './pattern.ts';
import type { Schedule } from './plan.ts';
import { findScheduleId, readAssignments } from './store.ts';

/** A balance is worked out from a person's first schedule on. */
const FURTHEST_BACK_DAYS = 3660;

export async function refuseLocked(
  { db, siteIndex }: Change,
  personIds: string[],
  validFrom: string,
  at: string,
): Promise<void> {
  const places = await db.query<{ site: string | null }>(
    `SELECT DISTINCT a.site FROM placements a WHERE a.person_id = ANY($1::uuid[])
       AND NOT EXISTS (SELECT FROM placements b WHERE b.person_id = a.person_id
         AND b.valid_from > a.valid_from AND b.valid_from < $2::timestamptz)`,
    [personIds, addDays(validFrom, -1)],
  );
  const site = places
    .map((place) => siteIndex.of(place.site))
    .find(({ locked }) => locked && validFrom <= locked.to);
  if (site) throw lockedError(site, `A schedule from ${validFrom}`, `${at}/validFrom`);
}

async function refuseTakenName({ db }: Change, name: string, ownId?: string): Promise<void> {
  const holder = await findScheduleId(db.prisma, name);
  if (!holder || holder === ownId) return;
  throw refuseField('/name', 'name_taken', 'Another schedule has this name.', 409);
}

export async function createSchedule(
  change: Change,
  name: string,
  pattern: Pattern,
): Promise<Schedule> {
  await refuseTakenName(change, name);
  const id = randomUUID();
  await change.db.prisma.schedule.create({
    data: { id, name, versions: { create: { validFrom: toDateColumn(BEGINNING), pattern } } },
  });
  await change.record('schedule.created', id, { name, pattern });
  return { id, name, versions: [{ validFrom: BEGINNING, pattern }] };
}

export async function renameSchedule(
  change: Change,
  schedule: Schedule,
  name: string,
): Promise<void> {
  if (name === schedule.name) return;
  await refuseTakenName(change, name, schedule.id);
  await change.db.prisma.schedule.update({ where: { id: schedule.id }, data: { name } });
  await change.record('schedule.changed', schedule.id, { name });
}

async function holdersOf({ db }: Change, scheduleId: string): Promise<string[]> {
  const assignments = await db.prisma.scheduleAssignment.findMany({ where: { scheduleId } });
  return assignments.map(({ personId }) => personId);
}

/** New hours from a date on, in place of any that were planned for later. Says if any changed. */
export async function savePattern(
  change: Change,
  { id: scheduleId, versions }: Schedule,
  { validFrom, pattern }: { validFrom: string; pattern: Pattern },
  at = '',
): Promise<boolean> {
  const { prisma } = change.db;
  if (isDeepStrictEqual(inForce(versions, validFrom)?.pattern, pattern)) return false;
  await refuseLocked(change, await holdersOf(change, scheduleId), validFrom, at);
  const date = toDateColumn(validFrom);
  await prisma.scheduleVersion.deleteMany({ where: { scheduleId, validFrom: { gte: date } } });
  await prisma.scheduleVersion.create({ data: { scheduleId, validFrom: date, pattern } });
  await change.record('schedule.changed', scheduleId, { validFrom, pattern });
  return true;
}

/** The hours before that change then go on. */
export async function withdrawPattern(
  change: Change,
  { id: scheduleId, versions }: Schedule,
  validFrom: string,
): Promise<void> {
  if (!versions.slice(1).some((version) => version.validFrom === validFrom)) {
    throw notFound('change of hours');
  }
  await refuseLocked(change, await holdersOf(change, scheduleId), validFrom, '');
  await change.db.prisma.scheduleVersion.deleteMany({
    where: { scheduleId, validFrom: toDateColumn(validFrom) },
  });
  await change.record('schedule.changed', scheduleId, { hoursWithdrawn: validFrom });
}

interface Assigning {
  personIds: string[];
  schedule: Schedule | null;
  validFrom: string;
  cycleStart?: string | undefined;
}

export function refuseTooOld(change: Change, validFrom: string, at: string): void {
  if (validFrom >= addDays(todayAt(change), -FURTHEST_BACK_DAYS)) return;
  const detail = 'A schedule can begin at most ten years ago.';
  throw refuseField(`${at}/validFrom`, 'invalid_request', detail);
}

/** HR's assignment takes the place of later ones too, and a file's only of one on the same date. */
export async function saveAssignments(
  change: Change,
  { personIds, schedule, validFrom, cycleStart }: Assigning,
  source: 'hr' | 'file',
  at = '',
): Promise<void> {
  const { prisma } = change.db;
  refuseTooOld(change, validFrom, at);
  await refuseLocked(change, personIds, validFrom, at);
  const row = {
    scheduleId: schedule?.id ?? null,
    validFrom: toDateColumn(validFrom),
    cycleStart: toDateColumn(cycleStart ?? validFrom),
    fromFile: source === 'file',
  };
  const replaced = row.fromFile ? row.validFrom : { gte: row.validFrom };
  await prisma.scheduleAssignment.deleteMany({
    where: { personId: { in: personIds }, validFrom: replaced },
  });
  await prisma.scheduleAssignment.createMany({
    data: personIds.map((personId) => ({ personId, ...row })),
  });
  const detail = { schedule: schedule?.name ?? 'none', validFrom, cycleStart };
  await change.record('schedule.assigned', personIds, detail);
}

/** Gives people a schedule from a date on, in place of any later one. Gives how many changed. */
export async function assign(change: Change, assigning: Assigning): Promise<number> {
  const { schedule, validFrom, cycleStart } = assigning;
  const scheduleId = schedule?.id ?? null;
  const before = await readAssignments(change.db, assigning.personIds);
  const personIds = [...new Set(assigning.personIds)].filter((id) => {
    const had = inForce(before.get(id) ?? [], validFrom);
    const moved = cycleStart !== undefined && scheduleId !== null && cycleStart !== had?.cycleStart;
    const later = before.get(id)?.some((each) => each.validFrom > validFrom);
    return (had?.schedule?.id ?? null) !== scheduleId || moved || later;
  });
  if (personIds.length > 0) await saveAssignments(change, { ...assigning, personIds }, 'hr');
  return personIds.length;
}
