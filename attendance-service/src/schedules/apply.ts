import { msg } from '@muster/i18n/macro';
import { refuseField } from '@muster/service-kit/http';
import { quote } from '@muster/tables/read';
import { z } from 'zod';
import { type Applying, noteEffect } from '../sites/applying.ts';
import type { Change, Outcome } from '../sites/change.ts';
import { dateSchema } from '../sites/dates.ts';
import { nameSchema } from '../sites/definition.ts';
import { todayAt } from '../sites/today.ts';
import { assignFromFile } from './assign-from-file.ts';
import { refuseTooOld } from './assign.ts';
import { noteCycles } from './file-notes.ts';
import { patternSchema } from './pattern.ts';
import type { Schedule } from './plan.ts';
import { previewHours } from './preview.ts';
import { createSchedule, savePattern, withdrawPattern } from './save.ts';
import { findScheduleId, readSchedules, requireSchedule } from './store.ts';

/** A schedule as `muster apply` describes it. */
export const scheduleDefinitionSchema = z.strictObject({
  name: nameSchema,
  pattern: patternSchema,
  validFrom: dateSchema.optional().describe('When changes begin; today by default'),
  cycleStart: dateSchema.optional().describe('A date on which a rotation is at its first day'),
  people: z.array(z.string().max(200)).max(10_000).default([]).describe('Employee numbers'),
});

type Definition = z.output<typeof scheduleDefinitionSchema>;

/** The schedules that name each employee number. */
type SchedulesByNumber = Map<string, Definition[]>;

/** A person may be in several schedules, as long as it is clear which follows which. */
function schedulesByNumber(definitions: Definition[]): SchedulesByNumber {
  const byNumber: SchedulesByNumber = new Map();
  for (const [index, definition] of definitions.entries()) {
    const { validFrom, people } = definition;
    for (const number of new Set(people)) {
      const others = byNumber.get(number) ?? [];
      const conflicting = others.find(
        (other) => !validFrom || !other.validFrom || other.validFrom === validFrom,
      );
      if (conflicting) {
        throw refuseField(
          `/schedules/${index}/people/${people.indexOf(number)}`,
          'invalid_request',
          msg`${{ employeeNumber: quote(number) }} is in the schedule ${{ schedule: quote(conflicting.name) }} too. Keep them in one, or give each schedule its own validFrom.`,
        );
      }
      byNumber.set(number, [...others, definition]);
    }
  }
  return byNumber;
}

/** What one schedule needs to know of the rest of the request. */
interface ApplyContext {
  byNumber: SchedulesByNumber;
  /** The names of all its schedules. */
  inFile: ReadonlySet<string>;
  /** Employee numbers that may be named, though nobody has them yet. */
  expected: ReadonlySet<string>;
}

/** Each person's employee number, by their id. */
async function findPeople(
  { db }: Change,
  numbers: string[],
  expected: ApplyContext['expected'],
  at: string,
): Promise<Map<string, string>> {
  const people = await db.prisma.person.findMany({
    select: { id: true, employeeNumber: true },
    where: { employeeNumber: { in: numbers }, deletedAt: null },
  });
  const found = new Set(people.map((person) => person.employeeNumber));
  const unknown = numbers.find((number) => !found.has(number) && !expected.has(number));
  if (unknown !== undefined) {
    const pointer = `${at}/people/${numbers.indexOf(unknown)}`;
    const detail = msg`Nobody has the employee number ${{ employeeNumber: quote(unknown) }}.`;
    throw refuseField(pointer, 'invalid_request', detail);
  }
  return new Map(people.map(({ id, employeeNumber }) => [id, employeeNumber ?? '']));
}

/** Says if anything changed. */
async function applyHours(
  change: Change,
  schedule: Schedule,
  version: Schedule['versions'][number],
  applying: Applying,
): Promise<boolean> {
  const effect = await previewHours(change, schedule, version, applying.at);
  const later = noteEffect(applying, 'hours', effect);
  noteCycles(applying, effect.cycles);
  const saved = await savePattern(change, schedule, version, applying.at);
  for (const date of later) await withdrawPattern(change, schedule, date, applying.at);
  return saved || later.length > 0;
}

async function applySchedule(
  change: Change,
  definition: Definition,
  { byNumber, inFile, expected }: ApplyContext,
  applying: Applying,
): Promise<Outcome> {
  const { at } = applying;
  const { prisma } = change.db;
  const { name, pattern, cycleStart, validFrom = todayAt(change) } = definition;
  const people = await findPeople(change, definition.people, expected, at);

  const id = await findScheduleId(prisma, name);
  const [known] = id ? await readSchedules(prisma, [id]) : [];
  let schedule = known ?? (await createSchedule(change, name, pattern));
  const patternChanged = await applyHours(change, schedule, { validFrom, pattern }, applying);
  if (patternChanged) schedule = await requireSchedule(prisma, schedule.id);
  const awaitsPeople = people.size < new Set(definition.people).size;
  if (awaitsPeople && !known) refuseTooOld(change, validFrom, at);
  const datesOf = (personId: string): string[] =>
    byNumber.get(people.get(personId) ?? '')?.flatMap((other) => other.validFrom ?? []) ?? [];
  const isDated = definition.validFrom !== undefined;
  const assigned = await assignFromFile(
    change,
    { personIds: [...people.keys()], schedule, validFrom, isDated, cycleStart, inFile, datesOf },
    applying,
  );
  if (!known) return 'created';
  return patternChanged || assigned || awaitsPeople ? 'updated' : 'unchanged';
}

/** Earliest first, so that the audit log reads in the order of the dates. */
export async function applySchedules(
  change: Change,
  definitions: Definition[],
  expected: ApplyContext['expected'],
  applyingAt: (at: string) => Applying,
): Promise<Outcome[]> {
  const inFile = new Set(definitions.map(({ name }) => name));
  const setting = { byNumber: schedulesByNumber(definitions), inFile, expected };
  const byDate = [...definitions.entries()].sort(([, a], [, b]) =>
    (a.validFrom ?? '').localeCompare(b.validFrom ?? ''),
  );
  const outcomes: Outcome[] = [];
  for (const [index, definition] of byDate) {
    const applying = applyingAt(`/schedules/${index}`);
    outcomes.push(await applySchedule(change, definition, setting, applying));
  }
  return outcomes;
}
