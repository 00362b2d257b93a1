import { type Actor } from '@muster/service-kit/audit';
import { FileError } from '@muster/tables/read';
import type { ReportProgress } from '@muster/tables/upload';
import type { z } from 'zod';
import type { Context } from '../context.ts';
import { PUNCH_KINDS, type Head } from '../facts/fact.ts';
import { readIntervalsAround } from '../facts/rows.ts';
import type { Tx } from '../runtime.ts';
import type { DateRange } from '../sites/dates.ts';
import type { Site } from '../sites/site.ts';
import { SAME_PUNCH_MS, withoutDoubleTaps, withoutRecorded } from './double-taps.ts';
import { linkShifts } from './link-shifts.ts';
import type { NumberedPerson } from './numbers.ts';
import { pairPunches, type Shift } from './pair.ts';
import { readPunches, type Punch, type punchReadOptions, type Refuse } from './read-punches.ts';
import { MOST_ERRORS, MOST_SHIFTS, type PunchReport, type Tally } from './report.ts';

/** Check-ins wait while their person is being imported, so no transaction takes many more. */
const PUNCHES_A_COMMIT = 1000;

interface PunchImport {
  site: Site;
  actor: Actor;
  dryRun: boolean;
  options: z.output<typeof punchReadOptions>;
  report: ReportProgress;
}

type Entry = [NumberedPerson, Punch[]];

/** In order of id, so that two imports lock chains in the same order. */
function inBatches(punches: Map<NumberedPerson, Punch[]>): Entry[][] {
  const batches: Entry[][] = [];
  let size = Infinity;
  for (const entry of [...punches].sort(([a], [b]) => (a.id < b.id ? -1 : 1))) {
    if (size >= PUNCHES_A_COMMIT) {
      batches.push([]);
      size = 0;
    }
    batches.at(-1)?.push(entry);
    size += entry[1].length;
  }
  return batches;
}

/** The site with its locked months as they are now, and as they stay until the commit. */
async function shareLockSite(tx: Tx, site: Site): Promise<Site> {
  const [locked] = await tx.query<Partial<DateRange>>(
    'SELECT locked_from::text AS "from", locked_to::text AS "to" FROM sites WHERE key = $1 FOR SHARE',
    [site.key],
  );
  const { from, to } = locked ?? {};
  return { ...site, isLocked: (date) => Boolean(from && to && from <= date && date <= to) };
}

async function readRecord(tx: Tx, personId: string, punches: Punch[]) {
  const from = new Date((punches[0]?.at ?? 0) - SAME_PUNCH_MS);
  const to = new Date((punches.at(-1)?.at ?? 0) + SAME_PUNCH_MS);
  return {
    intervals: await readIntervalsAround(tx, personId, from, to),
    // Facts outlast corrections, so a punch that was corrected or removed does not come back.
    facts: await tx.query<{ kind: string; at: Date }>(
      `SELECT kind, at FROM facts
       WHERE person_id = $1 AND at BETWEEN $2 AND $3 AND kind = ANY ($4) ORDER BY at`,
      [personId, from, to, PUNCH_KINDS],
    ),
  };
}

function count(tally: Tally, { name, employeeNumber }: NumberedPerson, shifts: Shift[]): void {
  for (const { startsAt, punches } of shifts) {
    const out = punches.find(({ kind }) => kind === 'out');
    tally.shiftCount += 1;
    tally.added += punches.length;
    if (!out) tally.unfinished += 1;
    if (tally.shifts.length >= MOST_SHIFTS) continue;
    const inAt = new Date(startsAt).toISOString();
    const outAt = out ? new Date(out.at).toISOString() : null;
    tally.shifts.push({ row: punches[0]?.row ?? 0, employeeNumber, name, inAt, outAt });
  }
}

/** Adds what a file holds beyond the record. Each person's punches go in together or not at all. */
export async function importPunches(
  { db, clock, auditLog, ledger, events }: Context,
  file: Buffer,
  { site: given, actor, dryRun, options, report }: PunchImport,
): Promise<PunchReport> {
  const counts = { added: 0, duplicates: 0, merged: 0, shiftCount: 0, unfinished: 0, refused: 0 };
  const tally: Tally = { ...counts, errors: [], shifts: [] };
  const refuse: Refuse = (row, message) => {
    if (++tally.refused <= MOST_ERRORS) tally.errors.push({ row, message });
  };
  const people = (await db.prisma.person.findMany({
    select: { id: true, name: true, employeeNumber: true, deletedAt: true },
    where: { employeeNumber: { not: null } },
  })) as NumberedPerson[];
  const reading = { site: given, now: clock.now(), people, options, refuse, report };
  const { source, punches, repeated } = await readPunches(file, reading);
  if (punches.size + tally.refused === 0)
    throw new FileError('file_empty', 'The file has no punches.');

  const total = [...punches.values()].reduce((sum, { length }) => sum + length, 0);
  let done = 0;

  async function planPerson(tx: Tx, site: Site, [person, all]: Entry, head?: Head) {
    const distinct = withoutDoubleTaps(all);
    const { intervals: recorded, facts } = await readRecord(tx, person.id, distinct);
    const fresh = withoutRecorded(distinct, facts);
    const now = clock.now();
    const shifts = pairPunches(fresh, { site, now, recorded, refuse });
    tally.merged += all.length - distinct.length;
    tally.duplicates += distinct.length - fresh.length;
    count(tally, person, shifts);
    done += all.length;
    return head && linkShifts(shifts, { ledger, head, site, now, actor, recorded });
  }

  for (const batch of inBatches(punches)) {
    report({ stage: dryRun ? 'checking' : 'saving', done, total });
    await db.transaction(async (tx) => {
      const site = await shareLockSite(tx, given);
      const ids = batch.map(([{ id }]) => id);
      const heads = dryRun ? undefined : await ledger.lockAll(tx, ids);
      const plans = [];
      for (const entry of batch)
        plans.push(await planPerson(tx, site, entry, heads?.get(entry[0].id)));
      const facts = plans.flatMap((plan) => plan?.facts ?? []);
      if (facts.length === 0) return;
      const intervals = plans.flatMap((plan) => plan?.intervals ?? []);
      await ledger.appendLocked(tx, facts, intervals);
      const detail = { site: site.key, format: source.format, punches: facts.length };
      await auditLog.record(tx, actor, 'punches.imported', undefined, detail);
      await events.publish(tx, [
        { type: 'punches.imported', site: site.key, punches: facts.length },
      ]);
    });
  }

  tally.errors.sort((a, b) => a.row - b.row);
  tally.shifts.sort((a, b) => a.employeeNumber.localeCompare(b.employeeNumber));
  return {
    source,
    repeated,
    saved: !dryRun,
    timeZone: given.rulesAt(clock.now()).timeZone,
    ...tally,
  };
}
