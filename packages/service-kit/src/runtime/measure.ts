import type { Database } from '../database/index.ts';
import type { Mailer } from '../mail/index.ts';
import { createMetrics, type Metrics } from '../metrics/index.ts';
import type { Outbox } from '../outbox/index.ts';

export function measure(
  service: 'idp' | 'attendance',
  { db, outbox, mailer }: { db: Database<unknown>; outbox: Outbox; mailer: Mailer },
): Metrics {
  const metrics = createMetrics(service);
  const count = (jobs: string, mails: string) => async (): Promise<number> => {
    const [row] = await db.query<{ count: bigint }>(
      `SELECT (SELECT count(*) FROM outbox WHERE ${jobs}) + count(*) AS count
       FROM mails WHERE ${mails}`,
    );
    return Number(row?.count);
  };
  const waiting = "state = 'waiting'";
  const retrying = count('attempts > 1', `${waiting} AND fault IS NOT NULL`);
  metrics.gauge(
    'outbox_jobs',
    'Unfinished jobs and mails, on any replica.',
    count('true', waiting),
  );
  metrics.gauge('outbox_retrying_jobs', 'Those that have failed, and are tried again.', retrying);
  metrics.gaugeBy('lane_jobs', 'Unfinished jobs and mails in each lane.', 'lane', async () => ({
    ...(await outbox.countByLane()),
    ...(await mailer.countByLane()),
  }));
  metrics.gauge('dropped_mails', 'Mails that were given up.', count('false', "state = 'dropped'"));
  metrics.gauge('database_queue', 'Queries that wait for a connection.', db.waiting);
  return metrics;
}
