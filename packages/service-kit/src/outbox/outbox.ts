import { randomUUID } from 'node:crypto';
import type { Sealer } from '../crypto/index.ts';
import type { Sql } from '../database/index.ts';
import type { Log } from '../log/index.ts';
import { after, repeat, SECOND, type Clock, type Repeating } from '../time/index.ts';
import type { Dispatch, Dispatcher, JobRef, Lane } from './dispatch.ts';
import { LEASE, underLease } from './lease.ts';

/** Queues work in the caller's transaction. It runs at least once, so make it safe to repeat. */
export type Enqueue<Payload> = (tx: Sql, payload: Payload, dueAt?: Date) => Promise<void>;

/** Work that waits in a table of its own, because one job does many of its rows. */
export interface Backlog {
  lane: Lane;
  isDue(): Promise<boolean>;
  /** The job. It must heed the signal, and may find that another has done the work. */
  drain(closing: AbortSignal): Promise<void>;
}

export interface Outbox {
  /** Declares a kind of job, before `start`. A handler that throws is tried again. */
  define<Payload>(
    kind: string,
    handle: (payload: Payload) => Promise<void>,
    lane?: Lane,
  ): Enqueue<Payload>;
  /** Declares a backlog, before `start`. Gives the function that tells of new work in it. */
  defineBacklog(backlog: Backlog): () => void;
  /** A job's row, for a caller that inserts it in a statement of its own and then calls `wake`. */
  toRow(kind: string, payload: unknown): { id: string; kind: string; payload: string };
  /** Tells of new jobs in the default lane. */
  wake(): void;
  /** The number of unfinished jobs in each lane, on any replica. */
  countByLane(): Promise<Record<string, number>>;
  start(): Promise<void>;
  close(): Promise<void>;
}

interface OutboxOptions {
  sql: Sql;
  clock: Clock;
  log: Log;
  sealer: Sealer;
  createDispatcher(): Dispatcher | Promise<Dispatcher>;
}

const DEFAULT_LANE: Lane = { name: 'outbox', concurrency: 8 };
const BATCH = 100;
const LONGEST_PAUSE = 30 * SECOND;
/** About three days of failures. */
const MOST_ATTEMPTS = 8640;

// A batch of each kind, so that a flood of one does not starve the others in its lane.
const LEASE_DUE_JOBS = `
  UPDATE outbox SET due_at = $2 WHERE id = ANY (ARRAY(
    SELECT due.id FROM unnest($3::text[]) AS wanted (kind), LATERAL (
      SELECT id FROM outbox WHERE kind = wanted.kind AND due_at <= $1
      ORDER BY due_at LIMIT ${BATCH} FOR UPDATE SKIP LOCKED) due
  )) RETURNING id, attempts`;

export function createOutbox({ sql, clock, log, sealer, createDispatcher }: OutboxOptions): Outbox {
  const handlers = new Map<string, (payload: never) => Promise<void>>();
  const kindsIn = new Map<Lane, string[]>();
  const backlogs: Backlog[] = [];
  const relays = new Map<Lane, Repeating>();
  const running = new Set<string>();
  const closing = new AbortController();
  let dispatcher: Dispatcher | undefined;
  const wake = (lane: Lane): void => relays.get(lane)?.wake();
  const onError = (err: unknown): void => log.warn({ err }, 'the outbox is unavailable');
  const setDue = (id: string, inMs: number): Promise<unknown> =>
    sql.execute('UPDATE outbox SET due_at = $2 WHERE id = $1', [id, after(clock.now(), inMs)]);

  async function relayJobs(lane: Lane, dispatch: Dispatch): Promise<void> {
    const now = clock.now();
    const values = [now, after(now, LEASE), kindsIn.get(lane)];
    const refs = await sql.query<JobRef>(LEASE_DUE_JOBS, values);
    const hasRoom = refs.length > 0 && (await dispatch(refs));
    if (hasRoom && refs.length >= BATCH) wake(lane);
  }

  async function relayBacklog({ isDue }: Backlog, dispatch: Dispatch): Promise<void> {
    if (await isDue()) await dispatch([{ id: randomUUID(), attempts: 0 }]);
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
      await underLease(handle(JSON.parse(payload) as never), () => setDue(id, LEASE));
    } catch (err) {
      const details = { err, kind: job.kind, id, attempt: attempts + 1 };
      if (attempts < MOST_ATTEMPTS) {
        await setDue(id, Math.min(2 ** attempts * SECOND, LONGEST_PAUSE));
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
    wake: () => wake(DEFAULT_LANE),
    define(kind, handle, lane = DEFAULT_LANE) {
      if (handlers.has(kind)) throw new Error(`The job ${kind} is defined twice.`);
      handlers.set(kind, handle);
      kindsIn.set(lane, [...(kindsIn.get(lane) ?? []), kind]);
      return async (tx, payload, dueAt = clock.now()) => {
        const row = toRow(kind, payload);
        await tx.execute('INSERT INTO outbox (id, kind, payload, due_at) VALUES ($1, $2, $3, $4)', [
          row.id,
          kind,
          row.payload,
          dueAt,
        ]);
        tx.afterCommit(() => wake(lane));
      };
    },
    defineBacklog(backlog) {
      backlogs.push(backlog);
      return () => wake(backlog.lane);
    },
    async countByLane() {
      const rows = await sql.query<{ kind: string; jobs: number }>(
        'SELECT kind, count(*)::int AS jobs FROM outbox GROUP BY kind',
      );
      const count = (kinds: string[]): number =>
        rows.reduce((sum, { kind, jobs }) => sum + (kinds.includes(kind) ? jobs : 0), 0);
      return Object.fromEntries([...kindsIn].map(([{ name }, kinds]) => [name, count(kinds)]));
    },
    async start() {
      dispatcher = await createDispatcher();
      const startRelay = (lane: Lane, relay: () => Promise<void>): unknown =>
        relays.set(lane, repeat(SECOND, relay, onError));
      for (const lane of kindsIn.keys()) {
        const dispatch = dispatcher.open(lane, runOnce);
        startRelay(lane, () => relayJobs(lane, dispatch));
      }
      for (const backlog of backlogs) {
        const drain = (): Promise<void> => backlog.drain(closing.signal).catch(onError);
        const dispatch = dispatcher.open(backlog.lane, drain);
        startRelay(backlog.lane, () => relayBacklog(backlog, dispatch));
      }
    },
    async close() {
      closing.abort();
      await Promise.all([...relays.values()].map((relay) => relay.stop()));
      await dispatcher?.close();
    },
  };
}
