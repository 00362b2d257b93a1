import type { Sql } from '@muster/service-kit/database';

/** How many jobs and mails a service has yet to finish. */
export const countUnfinished = (db: Sql): Promise<number> =>
  db.execute("SELECT FROM outbox UNION ALL SELECT FROM mails WHERE state = 'waiting'");
