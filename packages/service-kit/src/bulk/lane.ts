import type { BulkJob } from '../http/serve-route.ts';
import { MINUTE } from '../time/index.ts';
import type { BulkProcess } from './bulk-process.ts';
import { queueFull } from './refusals.ts';

const MOST_WAITING = 20;
/** The service keeps the bodies of waiting jobs in its own memory. */
const MOST_WAITING_BYTES = 200 * 2 ** 20;
/** Node's `fetch` gives up after five minutes, and would never read the refusal. */
const LONGEST_WAIT = 4 * MINUTE;
/** A process serves the next request without starting again, and then gives its memory back. */
const KEEP_IDLE = 2 * MINUTE;

export interface Lane {
  /** Waits for a job's turn, unless its caller leaves. @throws ApiError 429 if too many wait. */
  inTurn(job: BulkJob, work: (process: BulkProcess) => Promise<void>): Promise<void>;
  running(): number;
  waiting(): number;
  close(): Promise<void>;
}

/** A queue, and the process that runs `width` of its jobs at once. */
export function createLane(width: number, startProcess: () => BulkProcess): Lane {
  const waiting = new Map<BulkJob, () => void>();
  let running = 0;
  let current: BulkProcess | undefined;
  let idle: NodeJS.Timeout | undefined;

  async function enter(job: BulkJob): Promise<void> {
    const { signal } = job.request;
    signal.throwIfAborted();
    if (running < width) return void running++;
    const bytes = [...waiting.keys(), job].reduce((sum, each) => sum + each.bytes.length, 0);
    if (waiting.size >= MOST_WAITING || bytes > MOST_WAITING_BYTES) throw queueFull();
    let timer: NodeJS.Timeout;
    await new Promise<void>((resolve, reject) => {
      const giveUp = (reason: unknown): unknown => waiting.delete(job) && reject(reason);
      waiting.set(job, resolve);
      signal.addEventListener('abort', () => giveUp(signal.reason));
      timer = setTimeout(() => giveUp(queueFull()), LONGEST_WAIT);
    }).finally(() => clearTimeout(timer));
  }

  function leave(): void {
    const [[next, admit] = []] = waiting;
    if (next && waiting.delete(next)) admit?.();
    else if (--running === 0) idle = setTimeout(() => void current?.end(), KEEP_IDLE).unref();
  }

  return {
    async inTurn(job, work) {
      await enter(job);
      clearTimeout(idle);
      try {
        if (!current || current.hasEnded()) current = startProcess();
        await work(current);
      } finally {
        leave();
      }
    },
    running: () => running,
    waiting: () => waiting.size,
    async close() {
      clearTimeout(idle);
      await current?.end();
    },
  };
}
