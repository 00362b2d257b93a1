import { msg } from '@muster/i18n/macro';
import { notFound } from '@muster/service-kit/http';
import { cleanText } from '@muster/tables/read';
import type { Models, Tx } from '../runtime.ts';
import { fromDateColumn } from '../sites/dates.ts';
import type { Pattern } from './pattern.ts';
import type { Assignment, Schedule } from './plan.ts';

export async function readSchedules(db: Models, ids?: string[]): Promise<Schedule[]> {
  const rows = await db.schedule.findMany({
    where: ids ? { id: { in: ids } } : {},
    include: { versions: { orderBy: { validFrom: 'asc' } } },
    orderBy: { name: 'asc' },
  });
  return rows.map(({ id, name, versions }) => ({
    id,
    name,
    versions: versions.map((version) => ({
      validFrom: fromDateColumn(version.validFrom),
      pattern: version.pattern as Pattern,
    })),
  }));
}

export async function requireSchedule(db: Models, id: string): Promise<Schedule> {
  const [schedule] = await readSchedules(db, [id]);
  if (!schedule) throw notFound(msg`There is no such schedule.`);
  return schedule;
}

/** Everyone who has, had or will have a schedule. */
export async function holdersOf(db: Models, scheduleId: string): Promise<string[]> {
  const assignments = await db.scheduleAssignment.findMany({ where: { scheduleId } });
  return assignments.map(({ personId }) => personId);
}

/** `name` is clean, but a stored one may not be. An exact match comes first. */
export async function findScheduleId(db: Models, name: string): Promise<string | undefined> {
  const exact = await db.schedule.findUnique({ where: { name } });
  if (exact) return exact.id;
  const all = await db.schedule.findMany({ orderBy: { name: 'asc' } });
  return all.find((each) => cleanText(each.name) === name)?.id;
}

type AssignmentRow = Omit<Assignment, 'schedule'> & { personId: string; scheduleId: string | null };

/** Each person's assignments, oldest first. People who never had one are left out. */
export async function readAssignments(
  sql: Tx,
  personIds: string[],
): Promise<Map<string, Assignment[]>> {
  const byPerson = new Map<string, Assignment[]>();
  const rows = await sql.query<AssignmentRow>(
    `SELECT person_id AS "personId", schedule_id AS "scheduleId",
       valid_from::text AS "validFrom", cycle_start::text AS "cycleStart"
     FROM schedule_assignments WHERE person_id = ANY ($1::uuid[]) ORDER BY valid_from`,
    [personIds],
  );
  if (rows.length === 0) return byPerson;

  const used = await sql.query<Schedule>(
    `SELECT id, name, (
       SELECT coalesce(json_agg(json_build_object('validFrom', valid_from, 'pattern', pattern)
                                ORDER BY valid_from), '[]')
       FROM schedule_versions WHERE schedule_id = s.id) AS versions
     FROM schedules s WHERE id = ANY ($1::uuid[])`,
    [[...new Set(rows.flatMap((row) => row.scheduleId ?? []))]],
  );
  const schedules = new Map(used.map((each) => [each.id, each]));
  for (const { personId, scheduleId, validFrom, cycleStart } of rows) {
    const assignments = byPerson.get(personId) ?? [];
    assignments.push({ validFrom, schedule: schedules.get(scheduleId ?? '') ?? null, cycleStart });
    byPerson.set(personId, assignments);
  }
  return byPerson;
}
