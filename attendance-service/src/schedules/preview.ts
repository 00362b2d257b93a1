// What a change of hours or an assignment would do. Nothing here writes.
import { z } from 'zod';
import type { SetUp } from '../sites/change.ts';
import { addDays, inForce } from '../sites/dates.ts';
import { effectOf, effectSchema } from '../sites/versions.ts';
import { type Assigning, refuseTooOld, stepsOf } from './assign.ts';
import { refuseLocked } from './locks.ts';
import { type Pattern, patternSchema } from './pattern.ts';
import { type Assignment, dayIndexOf, type Schedule } from './plan.ts';
import { holdersOf, readAssignments } from './store.ts';

const FIRST_DAYS = 7;
const MOST_NAMED = 3;

const groupSchema = z.object({
  people: z.int(),
  names: z.array(z.string()).describe(`The first ${MOST_NAMED}`),
});
export type Group = z.output<typeof groupSchema>;

const cyclesSchema = z
  .array(
    groupSchema.extend({
      days: z.array(
        z.object({
          date: z.string(),
          dayOfCycle: z.int().describe('From 1'),
          hours: patternSchema.shape.days.element,
        }),
      ),
    }),
  )
  .describe(`A rotation's first ${FIRST_DAYS} days, holidays aside, for each crew`);
export type Cycles = z.output<typeof cyclesSchema>;

const scheduleName = z.string().nullable().describe('Null for no schedule');

export const assignmentEffectSchema = z.object({
  validFrom: z.string(),
  changed: z.int().describe('How many people do not have it on that date yet'),
  replaces: z
    .array(
      groupSchema.extend({
        schedule: scheduleName,
        sameDate: z.boolean().describe('It begins on that date, so nothing of it remains'),
      }),
    )
    .describe('What those people have on that date now'),
  later: z
    .array(groupSchema.extend({ validFrom: z.string(), schedules: z.array(scheduleName) }))
    .describe('Oldest first. Each overrides the new assignment from its date.'),
  cycles: cyclesSchema,
});

export const hoursEffectSchema = effectSchema.extend({ cycles: cyclesSchema });

/** Sorts rows into groups, in the order of their keys, and names the people of each. */
export async function groupPeople<Row extends { personId: string }>(
  { db }: SetUp,
  rows: Row[],
  keyOf: (row: Row) => string,
): Promise<{ first: Row; rows: Row[]; who: Group }[]> {
  if (rows.length === 0) return [];
  const people = await db.prisma.person.findMany({
    select: { id: true, name: true },
    where: { id: { in: [...new Set(rows.map((row) => row.personId))] } },
  });
  const names = new Map(people.map(({ id, name }) => [id, name]));
  const groups = new Map<string, { first: Row; rows: Row[] }>();
  for (const row of rows) {
    const group = groups.get(keyOf(row)) ?? { first: row, rows: [] };
    group.rows.push(row);
    groups.set(keyOf(row), group);
  }
  return [...groups]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, group]) => {
      const all = group.rows.map((row) => names.get(row.personId) ?? '').sort();
      return { ...group, who: { people: all.length, names: all.slice(0, MOST_NAMED) } };
    });
}

/** None unless the schedule is a rotation on that date. */
export async function cyclesOf(
  setUp: SetUp,
  versions: Schedule['versions'],
  from: string,
  members: { personId: string; cycleStart: string }[],
): Promise<Cycles> {
  const first = inForce(versions, from)?.pattern;
  if (first?.kind !== 'rotating') return [];
  const crews = await groupPeople(setUp, members, ({ cycleStart }) =>
    String(dayIndexOf(first, cycleStart, from)).padStart(2, '0'),
  );
  return crews.map(({ first: { cycleStart }, who }) => ({
    ...who,
    days: Array.from({ length: FIRST_DAYS }, (_, offset) => {
      const date = addDays(from, offset);
      const pattern = inForce(versions, date)?.pattern ?? first;
      const index = dayIndexOf(pattern, cycleStart, date);
      return { date, dayOfCycle: index + 1, hours: pattern.days[index] ?? null };
    }),
  }));
}

export async function previewAssignment(
  setUp: SetUp,
  assigning: Assigning,
): Promise<z.output<typeof assignmentEffectSchema>> {
  const { schedule, validFrom } = assigning;
  const steps = await stepsOf(setUp, assigning);
  const changing = steps.filter((step) => step.changes);
  if (changing.length > 0) {
    refuseTooOld(setUp, validFrom, '');
    const personIds = changing.map((step) => step.personId);
    await refuseLocked(setUp, personIds, validFrom, '');
  }
  const nameOf = (assignment: Assignment): string | null => assignment.schedule?.name ?? null;
  const replaced = changing.flatMap(({ personId, before }) => {
    const had = inForce(before, validFrom);
    const sameDate = had?.validFrom === validFrom;
    return had && (had.schedule || sameDate) ? { personId, schedule: nameOf(had), sameDate } : [];
  });
  const planned = steps.flatMap(({ personId, before }) =>
    before.filter((each) => each.validFrom > validFrom).map((each) => ({ personId, ...each })),
  );
  const replaces = await groupPeople(setUp, replaced, (row) => `${row.sameDate} ${row.schedule}`);
  const later = await groupPeople(setUp, planned, (row) => row.validFrom);
  return {
    validFrom,
    changed: changing.length,
    replaces: replaces.map(({ first: { schedule, sameDate }, who }) => ({
      schedule,
      sameDate,
      ...who,
    })),
    later: later.map(({ first, rows, who }) => ({
      validFrom: first.validFrom,
      schedules: [...new Set(rows.map(nameOf))].sort(),
      ...who,
    })),
    cycles: await cyclesOf(setUp, schedule?.versions ?? [], validFrom, steps),
  };
}

/** A rotation of another length puts each crew on another day of its cycle, so those are shown. */
export async function previewHours(
  setUp: SetUp,
  { id, versions }: Schedule,
  { validFrom, pattern }: { validFrom: string; pattern: Pattern },
  at = '',
): Promise<z.output<typeof hoursEffectSchema>> {
  const effect = effectOf(versions, 'pattern', validFrom, pattern);
  if (effect.replaces.differs.length === 0) return { ...effect, cycles: [] };
  const holders = await holdersOf(setUp.db.prisma, id);
  await refuseLocked(setUp, holders, validFrom, at);
  const old = inForce(versions, validFrom)?.pattern;
  if (old?.kind === pattern.kind && old.days.length === pattern.days.length) {
    return { ...effect, cycles: [] };
  }
  const members = [...(await readAssignments(setUp.db, holders))].flatMap(([personId, all]) => {
    const had = inForce(all, validFrom);
    return had?.schedule?.id === id ? { personId, cycleStart: had.cycleStart } : [];
  });
  return { ...effect, cycles: await cyclesOf(setUp, [{ validFrom, pattern }], validFrom, members) };
}
