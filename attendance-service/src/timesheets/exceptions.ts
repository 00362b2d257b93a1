import { type DateRange, fromDateColumn, toDateColumn } from '../sites/dates.ts';
import { type Day, type Exception, EXCEPTIONS } from './day.ts';
import type { Reading } from './read-records.ts';
import type { Sheet } from './sheets.ts';
import type { Staff } from './staff.ts';

export interface OpenException {
  person: Staff;
  day: Day;
  flag: Exception;
}

/** The flags on these sheets that nobody has accepted. A locked month has none. */
export async function openExceptions(
  { db, siteIndex }: Reading,
  sheets: Sheet[],
  { from, to }: DateRange,
): Promise<OpenException[]> {
  const raised = sheets.flatMap(({ person, days }) =>
    days
      .filter((day) => day.flags.length > 0 && !siteIndex.of(day.site).isLocked(day.date))
      .flatMap((day) =>
        EXCEPTIONS.filter((flag) => day.flags.includes(flag)).map((flag) => ({
          person,
          day,
          flag,
        })),
      ),
  );
  if (raised.length === 0) return [];
  const rows = await db.prisma.acceptedException.findMany({
    select: { personId: true, date: true, flag: true },
    where: {
      personId: { in: sheets.map((sheet) => sheet.person.id) },
      date: { gte: toDateColumn(from), lte: toDateColumn(to) },
    },
  });
  const accepted = new Set(rows.map((row) => row.personId + fromDateColumn(row.date) + row.flag));
  return raised.filter(({ person, day, flag }) => !accepted.has(person.id + day.date + flag));
}
