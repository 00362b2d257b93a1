import type { BulkLane } from '@muster/service-kit/http';
import type { AttendanceRuntime } from '../runtime.ts';

/** The figures of so many people take less time than a bulk process takes to start. */
export const SMALL_COMPANY = 100;

/** For a route whose work grows with the company: only a small one's stays in the service. */
export const unlessSmallCompany =
  (context: Pick<AttendanceRuntime, 'db'>, lane: BulkLane) =>
  async (): Promise<BulkLane | undefined> => {
    const more = await context.db.query(`SELECT FROM people OFFSET ${SMALL_COMPANY} LIMIT 1`);
    return more.length > 0 ? lane : undefined;
  };
