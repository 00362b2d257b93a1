import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { msg } from '@muster/i18n/macro';
import { notFound, refuseField } from '@muster/service-kit/http';
import type { Change } from '../sites/change.ts';
import { BEGINNING, inForce, toDateColumn } from '../sites/dates.ts';
import { refuseLocked } from './locks.ts';
import type { Pattern } from './pattern.ts';
import type { Schedule } from './plan.ts';
import { findScheduleId, holdersOf } from './store.ts';

async function refuseTakenName({ db }: Change, name: string, ownId?: string): Promise<void> {
  const holder = await findScheduleId(db.prisma, name);
  if (!holder || holder === ownId) return;
  throw refuseField('/name', 'name_taken', msg`Another schedule has this name.`, 409);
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

/** New hours from a date until the next version's. Says if any changed. */
export async function savePattern(
  change: Change,
  { id: scheduleId, versions }: Schedule,
  { validFrom, pattern }: { validFrom: string; pattern: Pattern },
  at = '',
): Promise<boolean> {
  const { prisma } = change.db;
  if (isDeepStrictEqual(inForce(versions, validFrom)?.pattern, pattern)) return false;
  await refuseLocked(change, await holdersOf(prisma, scheduleId), validFrom, at);
  const date = toDateColumn(validFrom);
  await prisma.scheduleVersion.deleteMany({ where: { scheduleId, validFrom: date } });
  await prisma.scheduleVersion.create({ data: { scheduleId, validFrom: date, pattern } });
  await change.record('schedule.changed', scheduleId, { validFrom, pattern });
  return true;
}

/** The hours before that change then go on. */
export async function withdrawPattern(
  change: Change,
  { id: scheduleId, versions }: Schedule,
  validFrom: string,
  at = '',
): Promise<void> {
  if (!versions.slice(1).some((version) => version.validFrom === validFrom)) {
    throw notFound(msg`There is no such change of hours.`);
  }
  await refuseLocked(change, await holdersOf(change.db.prisma, scheduleId), validFrom, at);
  await change.db.prisma.scheduleVersion.deleteMany({
    where: { scheduleId, validFrom: toDateColumn(validFrom) },
  });
  await change.record('schedule.changed', scheduleId, { hoursWithdrawn: validFrom });
}
