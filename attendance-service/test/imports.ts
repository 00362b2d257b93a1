import type { TestResponse } from '@muster/test-kit';
import type { TestPerson, TestService } from './setup.ts';

/** Lines of a ZKTeco log, all with one state. Times are `MM-DD HH:mm` in 2026. */
export const clockLog = ({ employeeNumber }: TestPerson, times: string[], state = 255): string =>
  times.map((time) => `${employeeNumber}\t2026-${time}:00\t1\t${state}\t1\t0\r\n`).join('');

/** A table whose first column is the person's number. */
export const sheetOf = ({ employeeNumber }: TestPerson, header: string, rows: string[]): string =>
  [`Employee ID,${header}`, ...rows.map((row) => `${employeeNumber},${row}`)].join('\n');

export const importAt =
  (service: () => TestService, site: string) =>
  (body: string | Buffer, query = ''): Promise<TestResponse> =>
    service().operator.post(
      `/operator/imports/punches?${query.includes('site=') ? '' : `site=${site}&`}${query}`,
      { body },
    );

interface Line {
  date: string;
  workedMinutes: number;
  flags: string[];
}

/** The minutes of each day of a month on which the timesheet has work, or a missing check-out. */
export async function workedIn(person: TestPerson, month: string): Promise<Record<string, number>> {
  const { days } = (await person.get(`/timesheets/me?filter[month]=${month}`)).attributes as {
    days: Line[];
  };
  const worked = days.filter((day) => day.workedMinutes || day.flags.includes('missing-check-out'));
  return Object.fromEntries(worked.map((day) => [day.date.slice(5), day.workedMinutes]));
}
