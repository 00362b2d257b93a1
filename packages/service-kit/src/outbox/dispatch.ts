import type { RedisAddress } from '../config/index.ts';
import type { Log } from '../log/index.ts';
import { connectRedis, FAIL_FAST } from '../store/index.ts';
import { SECOND } from '../time/index.ts';
import { LEASE } from './lease.ts';

/** A queue with workers of its own, so that its jobs never wait for those of another. */
export interface Lane {
  name: string;
  /** How many of its jobs one process runs at a time. */
  concurrency: number;
}

/** Names one attempt at one job. It holds no payload, so neither does Redis. */
export interface JobRef {
  id: string;
  attempts: number;
}

/** Never rejects. */
export type RunJob = (ref: JobRef) => Promise<void>;

/** Says whether there is room for more at once. */
export type Dispatch = (refs: JobRef[]) => Promise<boolean>;

export interface Dispatcher {
  open(lane: Lane, run: RunJob): Dispatch;
  close(): Promise<void>;
}

const MOST_QUEUED = 1000;

function track(running: Set<Promise<void>>, work: Promise<void>): Promise<void> {
  const job = work.finally(() => running.delete(job));
  running.add(job);
  return job;
}

/** Runs jobs in this process. A slow job takes one slot, and blocks no other. */
export function dispatchDirectly(): Dispatcher {
  const lanes: Set<Promise<void>>[] = [];
  return {
    open({ concurrency }, run) {
      const running = new Set<Promise<void>>();
      lanes.push(running);
      return async (refs) => {
        for (const ref of refs) {
          if (running.size >= concurrency) await Promise.race(running);
          void track(running, run(ref));
        }
        return true;
      };
    },
    close: async () => void (await Promise.all(lanes.flatMap((running) => [...running]))),
  };
}

/** Spreads jobs over every replica's workers. Retries stay with the outbox. */
export async function dispatchByBullMq(
  redis: RedisAddress,
  prefix: string,
  log: Log,
): Promise<Dispatcher> {
  const { Queue, Worker } = await import('bullmq');
  const producer = await connectRedis(redis, log, FAIL_FAST);
  const consumer = await connectRedis(redis, log, {
    maxRetriesPerRequest: null,
    socketTimeout: 30 * SECOND,
  });
  const local = dispatchDirectly();
  const running = new Set<Promise<void>>();
  const closers: (() => Promise<unknown>)[] = [];

  return {
    open(lane, run) {
      const { name, concurrency } = lane;
      const dispatchLocally = local.open(lane, run);
      const queue = new Queue<JobRef>(name, {
        connection: producer,
        prefix,
        streams: { events: { maxLen: 100 } },
      });
      const worker = new Worker<JobRef>(name, ({ data }) => track(running, run(data)), {
        connection: consumer,
        prefix,
        concurrency,
        lockDuration: LEASE,
        stalledInterval: LEASE / 2,
      });
      queue.on('error', (err) => log.debug({ err }, 'the job queue failed'));
      worker.on('error', (err) => log.debug({ err }, 'the job worker failed'));
      // A graceful close would wait for a Redis that is away, so `close` awaits the jobs itself.
      closers.push(() => Promise.all([worker.close(true), queue.close()]));

      return async (refs) => {
        const jobs = refs.map((data) => ({
          name,
          data,
          opts: {
            jobId: `${data.id}-${data.attempts}`,
            removeOnComplete: true,
            removeOnFail: true,
          },
        }));
        try {
          await queue.addBulk(jobs);
          return (await queue.getWaitingCount()) < MOST_QUEUED;
        } catch {
          // Mail must not wait for Redis to come back.
          return dispatchLocally(refs);
        }
      };
    },
    async close() {
      await Promise.all(closers.map((close) => close()));
      await Promise.all([...running, local.close()]);
      producer.disconnect();
      consumer.disconnect();
    },
  };
}
