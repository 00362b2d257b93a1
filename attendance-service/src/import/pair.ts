import type { PunchKind } from '../facts/fact.ts';
import { isOnBreak, lastPunchAt, startAt, stateAt, type Interval } from '../facts/interval.ts';
import { MAX_BREAKS } from '../punches/rules.ts';
import type { Site } from '../sites/site.ts';
import { SAME_PUNCH_MS } from './double-taps.ts';
import type { Punch, Refuse } from './read-punches.ts';

/** The new punches of one stretch of work. */
export interface Shift {
  /** The recorded interval that they continue, as when a night shift spans two files. */
  continues?: Interval;
  startsAt: number;
  abandonAt: number;
  /** Where one row gives the whole shift, its end. */
  until?: number | undefined;
  punches: (Punch & { kind: PunchKind })[];
}

interface PairingContext {
  site: Site;
  now: Date;
  /** The person's intervals around the punches, oldest first. */
  recorded: Interval[];
  refuse: Refuse;
}

const OVERLAP = 'This overlaps time that is already recorded. Ask for a correction instead.';
const OTHER_ROW = 'This overlaps the shift of another row.';

function breakProblem({ continues, punches }: Shift, kind: PunchKind): string | undefined {
  const last = punches.at(-1);
  const isRunning = last ? last.kind === 'break_start' : Boolean(continues && isOnBreak(continues));
  if (kind === 'break_end') return isRunning ? undefined : 'This ends a break that never began.';
  if (kind !== 'break_start') return undefined;
  if (isRunning) return 'This starts a break while another is running.';
  const breaks = (continues?.breaks.length ?? 0) + Math.floor(punches.length / 2);
  return breaks < MAX_BREAKS ? undefined : `A shift holds at most ${MAX_BREAKS} breaks.`;
}

/** Finds the last recorded interval that has begun, for instants that never go back. */
function follow(recorded: Interval[]): (at: number) => { before?: Interval; after?: Interval } {
  let next = 0;
  return (at) => {
    while (Number(recorded[next]?.inAt ?? Infinity) <= at) next += 1;
    return { before: recorded[next - 1], after: recorded[next] };
  };
}

function group(punches: Punch[], { site, recorded, refuse }: PairingContext): Shift[] {
  const shifts: Shift[] = [];
  const around = follow(recorded);
  let open: Shift | undefined;
  let taken: Interval | undefined;
  /** Rows whose check-in was refused, and whose check-out is still to come. */
  const dropped = new Set<number>();

  for (const { row, at, kind: given, until } of punches) {
    const toEnd = open?.until === undefined ? undefined : open.until - at;
    // Of two rows that end together, only one check-out is left, and it may be either's.
    const isDue = toEnd !== undefined && Math.abs(toEnd) < SAME_PUNCH_MS;
    if (dropped.has(row) && !isDue) continue;
    if (toEnd !== undefined && toEnd > 0 && (given === 'in' || (given === 'out' && !isDue))) {
      refuse(row, OTHER_ROW);
      dropped.add(row);
      continue;
    }
    const { before } = around(at);
    const startsAt = Number(before?.inAt);
    if (before && before !== taken && !before.outAt && startsAt > (shifts.at(-1)?.startsAt ?? 0)) {
      taken = before;
      open = { continues: before, startsAt, abandonAt: Number(before.abandonAt), punches: [] };
      shifts.push(open);
    }
    if (open && at > open.abandonAt) open = undefined;
    const kind = given ?? (open ? 'out' : 'in');

    if (kind === 'in') {
      const abandonAt = Date.parse(startAt(site, new Date(at)).abandonAt);
      if (until !== undefined && until > abandonAt) {
        refuse(
          row,
          `A shift lasts at most ${site.rulesAt(at).abandonAfterHours} hours at this site.`,
        );
        dropped.add(row);
      } else shifts.push((open = { startsAt: at, abandonAt, until, punches: [{ row, at, kind }] }));
    } else if (before && at < Number(lastPunchAt(before))) {
      // The check-in that it would close must not stay behind alone.
      if (open && !open.continues) open.punches.push({ row, at, kind });
      else refuse(row, OVERLAP);
      if (kind === 'out' && !open?.continues) open = undefined;
    } else if (!open) {
      const hours = site.rulesAt(at).abandonAfterHours;
      refuse(row, `No check-in is open in the ${hours} hours before this punch.`);
    } else {
      const problem = breakProblem(open, kind);
      if (problem) refuse(row, problem);
      else open.punches.push({ row, at, kind });
      if (kind === 'out') open = undefined;
    }
  }
  return shifts.filter((shift) => shift.punches.length > 0);
}

/**
 * Makes shifts of one person's new punches, which are in order. A shift goes in whole or not at
 * all. One with no check-out claims no hours, and is over by the time that the next begins.
 */
export function pairPunches(punches: Punch[], context: PairingContext): Shift[] {
  const { site, now, recorded, refuse } = context;
  const around = follow(recorded);
  const accepted = group(punches, context).filter((shift) => {
    const { startsAt, continues } = shift;
    const endsAt = shift.punches.at(-1)?.at ?? startsAt;
    const { before, after } = around(startsAt);
    const nextAt = Number(after?.inAt ?? Infinity);
    const startsInside =
      !continues &&
      before &&
      (stateAt(before, now) === 'open' ||
        startsAt === Number(before.inAt) ||
        startsAt < Number(lastPunchAt(before)));
    // A check-out at midnight adds nothing to the next day.
    const locked = [startsAt, Math.max(startsAt, endsAt - 1)].map(site.dateAt).find(site.isLocked);

    // Its check-out is on record already, as the end of something else.
    const lostItsEnd = shift.until !== undefined && shift.punches.at(-1)?.kind !== 'out';
    const overlap = startsInside || endsAt > nextAt || lostItsEnd ? OVERLAP : undefined;
    const problem = locked ? `The month ${locked.slice(0, 7)} is locked.` : overlap;
    if (problem)
      for (const row of new Set(shift.punches.map((each) => each.row))) refuse(row, problem);
    if (shift.punches.at(-1)?.kind !== 'out')
      shift.abandonAt = Math.min(shift.abandonAt, nextAt - 1);
    return !problem;
  });

  accepted.forEach((shift, index) => {
    const next = accepted[index + 1];
    if (!next || shift.punches.at(-1)?.kind === 'out') return;
    shift.abandonAt = Math.min(shift.abandonAt, next.startsAt - 1);
  });
  return accepted;
}
