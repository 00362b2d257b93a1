// A file is applied again and again, long after its dates, while people join and HR assigns too.
import type { Applying } from '../sites/applying.ts';
import type { Change } from '../sites/change.ts';
import { addDays, inForce, toDateColumn } from '../sites/dates.ts';
import { saveAssignments, withdrawAssignments } from './assign.ts';
import {
  noteCycles,
  notePeople,
  replacesRemark,
  staysRemark,
  withdrawnRemark,
  type PersonNote,
  type Remark,
} from './file-notes.ts';
import type { Schedule } from './plan.ts';
import { cyclesOf } from './preview.ts';

export interface FileAssignment {
  personIds: string[];
  schedule: Schedule;
  validFrom: string;
  /** False where the file gives no date, so that `validFrom` is today. */
  isDated: boolean;
  cycleStart?: string | undefined;
  /** The names of all of the file's schedules. */
  inFile: ReadonlySet<string>;
  /** The dates from which the file's schedules, this one included, name a person. */
  datesOf(personId: string): string[];
}

interface Stored {
  validFrom: string;
  scheduleId: string | null;
  name: string | null;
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
        'fromFile', from_file, 'name', s.name) ORDER BY valid_from), '[]')
     FROM schedule_assignments LEFT JOIN schedules s ON s.id = schedule_id
     WHERE person_id = p.id) AS assignments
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

/** Whoever joins a crew that has no date begins on the day that the crew is at. */
function cycleOfCrew(members: Member[], { schedule, validFrom }: FileAssignment): string {
  const running = members.flatMap(({ assignments }) => {
    const had = inForce(assignments, validFrom);
    return had?.scheduleId === schedule.id ? had.cycleStart : [];
  });
  const [first, second] = new Set(running);
  return first && !second ? first : validFrom;
}

/**
 * What is to become of the assignments after the entry's date that the file does not hold. One that
 * came from a file goes, unless it is a plan for a schedule of which this file says nothing.
 */
function sortLater(
  { siteIndex, now }: Change,
  member: Member,
  start: string,
  wanted: FileAssignment,
  replaceLater: boolean,
): { kept: Stored[]; outdated: Stored[] } {
  const today = siteIndex.of(member.site).dateAt(now);
  const listed = wanted.datesOf(member.id);
  const later = member.assignments.filter(({ validFrom: date, fromFile }) => {
    // The file's own assignment of a late joiner lies between its date and their start.
    const since = fromFile ? start : wanted.validFrom;
    return date > since && !listed.includes(date);
  });
  const goes = ({ validFrom, name, fromFile }: Stored): boolean =>
    replaceLater || (fromFile && (validFrom <= today || wanted.inFile.has(name ?? '')));
  return { kept: later.filter((each) => !goes(each)), outdated: later.filter(goes) };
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

/** People by a date. */
type ByDate = Map<string, string[]>;

function add(byDate: ByDate, date: string, personId: string): void {
  if (!byDate.has(date)) byDate.set(date, []);
  byDate.get(date)?.push(personId);
}

/** Gives people the schedule of a file. Says if anything changed. */
export async function assignFromFile(
  change: Change,
  wanted: FileAssignment,
  applying: Applying,
): Promise<boolean> {
  const { db } = change;
  const { schedule, validFrom, isDated } = wanted;
  const where = { scheduleId: schedule.id };
  const inUse = (await db.prisma.scheduleAssignment.findFirst({ where })) !== null;
  const members = await db.query<Member>(MEMBERS, [wanted.personIds]);
  const { cycleStart = isDated ? validFrom : cycleOfCrew(members, wanted) } = wanted;

  const starters: ByDate = new Map();
  const withdrawn: ByDate = new Map();
  const adopted: ByDate = new Map();
  const notes: PersonNote[] = [];
  for (const member of members) {
    const note = (remark: Remark): number => notes.push({ personId: member.id, remark });
    const start = startOf(change, member, validFrom, inUse);
    const { kept, outdated } = sortLater(change, member, start, wanted, applying.replaceLater);
    const assignments = member.assignments.filter((each) => !outdated.includes(each));
    if (needsAssigning({ ...member, assignments }, start, wanted)) {
      add(starters, start, member.id);
      const had = inForce(assignments, start);
      if (had?.name) note(replacesRemark(start, had.name));
    }
    for (const each of outdated) {
      add(withdrawn, each.validFrom, member.id);
      note(withdrawnRemark(each));
    }
    for (const each of kept) {
      if (each.fromFile) add(adopted, each.validFrom, member.id);
      if (each.scheduleId === schedule.id && each.cycleStart === cycleStart) continue;
      note(staysRemark(each));
    }
  }

  await notePeople(change, applying, notes);
  for (const [date, personIds] of withdrawn) {
    await withdrawAssignments(change, personIds, date, applying.at);
  }
  // A plan that stays is HR's from now on, or this file would take it back once it has begun.
  for (const [date, personIds] of adopted) {
    await db.prisma.scheduleAssignment.updateMany({
      where: { personId: { in: personIds }, validFrom: toDateColumn(date) },
      data: { fromFile: false },
    });
  }
  for (const [start, personIds] of starters) {
    const assigning = { personIds, schedule, validFrom: start, cycleStart };
    await saveAssignments(change, assigning, 'file', applying.at);
    const crew = personIds.map((personId) => ({ personId, cycleStart }));
    noteCycles(applying, await cyclesOf(change, schedule.versions, start, crew));
  }
  return starters.size + withdrawn.size > 0;
}
