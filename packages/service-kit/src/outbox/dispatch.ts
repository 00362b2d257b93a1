import type { RedisAddress } from '../config/index.ts';
import type { Log } from '../log/index.ts';
import { connectRedis, FAIL_FAST } from '../store/index.ts';
import { SECOND } from '../time/index.ts';

/** Names one attempt at one outbox row. It holds no payload, so neither does Redis. */
export interface JobRef {
  id: string;
  attempts: number;
}

export type RunJob = (ref: JobRef) => Promise<void>;

export interface Dispatcher {
  /** Says whether there is room for more at once. */
  dispatch(refs: JobRef[]): Promise<boolean>;
  close(): Promise<void>;
}

const CONCURRENCY = 8;
const MOST_QUEUED = 1000;
/** A job whose worker has been silent for this long goes to another. */
export const LEASE = 10 * SECOND;

/** Runs jobs in this process. A slow job takes one slot, and blocks no other. */
export function dispatchDirectly(run: RunJob): Dispatcher {
  const running = new Set<Promise<void>>();
  return {
    async dispatch(refs) {
      for (const ref of refs) {
        if (running.size >= CONCURRENCY) await Promise.race(running);
        const job = run(ref).finally(() => running.delete(job));
        running.add(job);
      }
      return true;
    },
    close: async () => void (await Promise.all(running)),
  };
}

/** Spreads jobs over every replica's worker. Retries stay with the outbox. */
export async function dispatchByBullMq(
  run: RunJob,
  { redis, prefix, log }: { redis: RedisAddress; prefix: string; log: Log },
): Promise<Dispatcher> {
  const { Queue, Worker } = await import('bullmq');
  const producer = await connectRedis(redis, log, FAIL_FAST);
  const consumer = await connectRedis(redis, log, {
    maxRetriesPerRequest: null,
    socketTimeout: 30 * SECOND,
  });
  const local = dispatchDirectly(run);
  const queue = new Queue<JobRef>('outbox', {
    connection: producer,
    prefix,
    streams: { events: { maxLen: 100 } },
  });
  const running = new Set<Promise<void>>();
  const worker = new Worker<JobRef>(
    'outbox',
    async ({ data }) => {
      const job = run(data).finally(() => running.delete(job));
      running.add(job);
      await job;
    },
    {
      connection: consumer,
      prefix,
      concurrency: CONCURRENCY,
      lockDuration: LEASE,
      stalledInterval: LEASE / 2,
    },
  );
  queue.on('error', (err) => log.debug({ err }, 'the job queue failed'));
  worker.on('error', (err) => log.debug({ err }, 'the job worker failed'));

  return {
    async dispatch(refs) {
      const jobs = refs.map((data) => ({
        name: 'outbox',
        data,
        opts: { jobId: `${data.id}-${data.attempts}`, removeOnComplete: true, removeOnFail: true },
      }));
      try {
        await queue.addBulk(jobs);
        return (await queue.getWaitingCount()) < MOST_QUEUED;
      } catch {
        // Mail must not wait for Redis to come back.
        return local.dispatch(refs);
      }
    },
    async close() {
      // A graceful close would wait for a Redis that is away, so the jobs are awaited here.
      await worker.close(true);
      await Promise.all([...running, local.close(), queue.close()]);
      producer.disconnect();
      consumer.disconnect();
    },
  };
}
