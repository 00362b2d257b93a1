// A file is applied again and again, long after its dates, while people join and HR assigns too.
import type { Change } from '../sites/change.ts';
import { addDays, inForce, toDateColumn } from '../sites/dates.ts';
import type { Schedule } from './plan.ts';
import { refuseLocked, saveAssignments } from './save.ts';

export interface FileAssignment {
  personIds: string[];
  schedule: Schedule;
  validFrom: string;
  cycleStart?: string | undefined;
  /** The dates from which the file's schedules, this one included, name a person. */
  datesOf(personId: string): string[];
}

interface Stored {
  validFrom: string;
  scheduleId: string | null;
  cycleStart: string;
  fromFile: boolean;
}

interface Member {
  id: string;
  site: string | null;
  firstWorked: string | null;
  /** Oldest first. */
  assignments: Stored[];
}

const MEMBERS = `
  SELECT id, site,
    (SELECT date::text FROM intervals WHERE person_id = p.id AND state <> 'removed'
     ORDER BY in_at LIMIT 1) AS "firstWorked",
    (SELECT coalesce(json_agg(json_build_object(
        'validFrom', valid_from, 'scheduleId', schedule_id, 'cycleStart', cycle_start,
        'fromFile', from_file) ORDER BY valid_from), '[]')
     FROM schedule_assignments WHERE person_id = p.id) AS assignments
  FROM people p WHERE id = ANY ($1::uuid[])`;

/**
 * The directory has no date of hire. Whoever joins a schedule that is under way begins with their
 * first sign of employment, and after the locked months. A new schedule takes its date as given,
 * because the hours to go with it may be imported next.
 */
function startOf({ siteIndex, now }: Change, member: Member, from: string, inUse: boolean): string {
  const site = siteIndex.of(member.site);
  const open = site.locked ? addDays(site.locked.to, 1) : from;
  if (!inUse && open <= from) return from;
  const signs = [member.firstWorked ?? [], member.assignments[0]?.validFrom ?? []].flat();
  const joined = signs.reduce((a, b) => (a < b ? a : b), site.dateAt(now));
  if (joined <= from) return from;
  return joined < open ? open : joined;
}

function needsAssigning(
  { id, assignments }: Member,
  start: string,
  wanted: FileAssignment,
): boolean {
  const { schedule, validFrom, cycleStart } = wanted;
  const isPassed = (date: string): boolean => validFrom < date && date <= start;
  if (wanted.datesOf(id).some(isPassed)) return false;
  const since = assignments.filter((each) => isPassed(each.validFrom));
  if (since.some(({ fromFile }) => !fromFile)) return false;
  const had = inForce(assignments, start);
  return had?.scheduleId !== schedule.id || (cycleStart ?? had.cycleStart) !== had.cycleStart;
}

/**
 * Gives people the schedule of a file. Later assignments stay, except those that came from a file
 * and that this one no longer has. Says if anything changed.
 */
export async function assignFromFile(
  change: Change,
  wanted: FileAssignment,
  at: string,
): Promise<boolean> {
  const { db } = change;
  const { schedule, validFrom, cycleStart = validFrom } = wanted;
  const where = { scheduleId: schedule.id };
  const inUse = (await db.prisma.scheduleAssignment.findFirst({ where })) !== null;

  const starters = new Map<string, string[]>();
  const outdated: { personId: string; validFrom: string }[] = [];
  for (const member of await db.query<Member>(MEMBERS, [wanted.personIds])) {
    const start = startOf(change, member, validFrom, inUse);
    if (needsAssigning(member, start, wanted)) {
      if (!starters.has(start)) starters.set(start, []);
      starters.get(start)?.push(member.id);
    }
    for (const { validFrom: date, fromFile } of member.assignments) {
      if (!fromFile || date <= start || wanted.datesOf(member.id).includes(date)) continue;
      outdated.push({ personId: member.id, validFrom: date });
    }
  }

  for (const date of new Set(outdated.map((each) => each.validFrom))) {
    const personIds = outdated.flatMap((each) => (each.validFrom === date ? each.personId : []));
    await refuseLocked(change, personIds, date, at);
    await db.prisma.scheduleAssignment.deleteMany({
      where: { personId: { in: personIds }, validFrom: toDateColumn(date) },
    });
    await change.record('schedule.unassigned', personIds, { validFrom: date });
  }
  for (const [start, personIds] of starters) {
    const assigning = { personIds, schedule, validFrom: start, cycleStart };
    await saveAssignments(change, assigning, 'file', at);
  }
  return starters.size + outdated.length > 0;
}
