import { randomUUID } from 'node:crypto';
import type { Sealer } from '../crypto/index.ts';
import type { Sql } from '../database/index.ts';
import type { Log } from '../log/index.ts';
import { after, repeat, SECOND, type Clock, type Repeating } from '../time/index.ts';
import { LEASE, type Dispatcher, type RunJob, type JobRef } from './dispatch.ts';

/** Queues work in the caller's transaction. It runs at least once, so make it safe to repeat. */
export type Enqueue<Payload> = (tx: Sql, payload: Payload, dueAt?: Date) => Promise<void>;

export interface Outbox {
  /** Declares a kind of job, before `start`. A handler that throws is tried again. */
  define<Payload>(kind: string, handle: (payload: Payload) => Promise<void>): Enqueue<Payload>;
  /** A job's row, for a caller that inserts it in a statement of its own and then calls `wake`. */
  toRow(kind: string, payload: unknown): { id: string; kind: string; payload: string };
  wake(): void;
  start(): Promise<void>;
  close(): Promise<void>;
}

interface OutboxOptions {
  sql: Sql;
  clock: Clock;
  log: Log;
  sealer: Sealer;
  createDispatcher(run: RunJob): Dispatcher | Promise<Dispatcher>;
}

const BATCH = 100;
const LONGEST_PAUSE = 30 * SECOND;
/** About three days of failures. */
const MOST_ATTEMPTS = 8640;

export function createOutbox({ sql, clock, log, sealer, createDispatcher }: OutboxOptions): Outbox {
  const handlers = new Map<string, (payload: never) => Promise<void>>();
  const running = new Set<string>();
  let dispatcher: Dispatcher | undefined;
  let relay: Repeating | undefined;
  const wake = (): void => relay?.wake();
  const onError = (err: unknown): void => log.warn({ err }, 'the outbox is unavailable');

  async function dispatchDueJobs(): Promise<void> {
    const now = clock.now();
    const refs = await sql.query<JobRef>(
      `UPDATE outbox SET due_at = $2 WHERE id = ANY (ARRAY(
         SELECT id FROM outbox WHERE due_at <= $1 ORDER BY due_at LIMIT ${BATCH} FOR UPDATE SKIP LOCKED
       )) RETURNING id, attempts`,
      [now, after(now, LEASE)],
    );
    const hasRoom = refs.length > 0 && (await dispatcher?.dispatch(refs));
    if (hasRoom && refs.length === BATCH) wake();
  }

  /** A row is dispatched again when its lease runs out, so a slow job keeps renewing it. */
  async function underLease(id: string, work: Promise<void>): Promise<void> {
    const renew = (): Promise<unknown> =>
      sql.execute('UPDATE outbox SET due_at = $2 WHERE id = $1', [id, after(clock.now(), LEASE)]);
    const renewal = setInterval(() => void renew().catch(onError), LEASE / 4);
    await work.finally(() => clearInterval(renewal));
  }

  async function runOnce(ref: JobRef): Promise<void> {
    if (running.has(ref.id)) return;
    running.add(ref.id);
    await run(ref).catch(onError);
    running.delete(ref.id);
  }

  async function run({ id, attempts }: JobRef): Promise<void> {
    // Counting the attempt claims it: a duplicate dispatch finds no row.
    const [job] = await sql.query<{ kind: string; payload: string }>(
      `UPDATE outbox SET attempts = attempts + 1, due_at = $3
       WHERE id = $1 AND attempts = $2 RETURNING kind, payload`,
      [id, attempts, after(clock.now(), LEASE)],
    );
    if (!job) return;
    try {
      const handle = handlers.get(job.kind);
      const payload = sealer.open(job.payload, id);
      if (!handle || !payload) throw new Error('This process cannot read the job.');
      await underLease(id, handle(JSON.parse(payload) as never));
    } catch (err) {
      const details = { err, kind: job.kind, id, attempt: attempts + 1 };
      if (attempts < MOST_ATTEMPTS) {
        const retryAt = after(clock.now(), Math.min(2 ** attempts * SECOND, LONGEST_PAUSE));
        await sql.execute('UPDATE outbox SET due_at = $2 WHERE id = $1', [id, retryAt]);
        return log.warn(details, 'a job failed and will be tried again');
      }
      log.error(details, 'a job failed for the last time');
    }
    await sql.execute('DELETE FROM outbox WHERE id = $1', [id]);
  }

  const toRow: Outbox['toRow'] = (kind, payload) => {
    const id = randomUUID();
    return { id, kind, payload: sealer.seal(JSON.stringify(payload), id) };
  };

  return {
    toRow,
    wake,
    define(kind, handle) {
      if (handlers.has(kind)) throw new Error(`The job ${kind} is defined twice.`);
      handlers.set(kind, handle);
      return async (tx, payload, dueAt = clock.now()) => {
        const row = toRow(kind, payload);
        await tx.execute('INSERT INTO outbox (id, kind, payload, due_at) VALUES ($1, $2, $3, $4)', [
          row.id,
          kind,
          row.payload,
          dueAt,
        ]);
        tx.afterCommit(wake);
      };
    },
    async start() {
      dispatcher = await createDispatcher(runOnce);
      relay = repeat(SECOND, dispatchDueJobs, onError);
    },
    async close() {
      await relay?.stop();
      await dispatcher?.close();
    },
  };
}
