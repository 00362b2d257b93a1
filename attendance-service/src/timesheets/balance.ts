import { addDays, type DateRange, fromDateColumn, toDateColumn } from '../sites/dates.ts';
import { NO_SITE } from '../sites/site.ts';
import { type Day, totalOf } from './day.ts';
import type { Reading } from './read-records.ts';
import { readSheets } from './sheets.ts';
import type { Staff } from './staff.ts';

export interface Account {
  /** As `readSheets` names them for the range. */
  person: Staff;
  days: Day[];
  /** Null for someone who has never had a schedule or a balance entry. */
  balance: { openingMinutes: number; closingMinutes: number } | null;
  entries: { id: string; date: string; minutes: number; reason: string }[];
}

/** One person's timesheet with their running balance, which starts with their first schedule. */
export async function readAccount(
  reading: Reading,
  person: Staff,
  range: DateRange,
): Promise<Account> {
  const { prisma } = reading.db;
  const first = await prisma.scheduleAssignment.findFirst({
    where: { personId: person.id },
    orderBy: { validFrom: 'asc' },
  });
  const rows = await prisma.balanceEntry.findMany({
    where: { personId: person.id, date: { lte: toDateColumn(range.to) } },
    orderBy: [{ date: 'asc' }, { enteredAt: 'asc' }],
  });
  const entries = rows.map(({ id, date, minutes, reason }) => ({
    id,
    date: fromDateColumn(date),
    minutes,
    reason,
  }));
  const daysIn = async (dates: DateRange): Promise<Day[]> =>
    dates.from > dates.to
      ? []
      : ((await readSheets(reading, [person], { range: dates }))[0]?.days ?? []);
  // Days to come add nothing to a balance, however far ahead someone looks.
  const dayBefore = addDays(range.from, -1);
  const horizon = addDays(NO_SITE.dateAt(reading.now), 2);
  const earlier = first
    ? await daysIn({
        from: fromDateColumn(first.validFrom),
        to: dayBefore < horizon ? dayBefore : horizon,
      })
    : [];
  const [sheet] = await readSheets(reading, [person], { range });
  const days = sheet?.days ?? [];

  const balanceOf = (counts: (item: { date: string }) => boolean): number =>
    entries
      .filter(counts)
      .reduce(
        (sum, entry) => sum + entry.minutes,
        totalOf([...earlier, ...days].filter(counts)).balanceMinutes,
      );
  return {
    person: sheet?.person ?? person,
    days,
    entries: entries.filter((entry) => entry.date >= range.from),
    balance:
      first || entries.length > 0
        ? {
            openingMinutes: balanceOf(({ date }) => date < range.from),
            closingMinutes: balanceOf(() => true),
          }
        : null,
  };
}
