import { createEvents, type Events } from '@muster/service-kit/events';
import { SECOND } from '@muster/service-kit/time';
import type { Runtime, Tx } from '../../runtime.ts';
import { createBacklog } from './backlog.ts';
import type { CacheEvent, NewEvent, Payloads } from './payloads.ts';

const POLL_MS = 200;
/** No request is served from caches that are older than this. */
const MAX_STALENESS_MS = 300;
/** For what a process that has died left there. */
const BACKLOG_PAUSE_MS = 10 * SECOND;
const CHANNEL = 'events';

/** Something small and often read, of which every replica keeps a copy in memory. */
export interface Cached<Value> {
  get(): Value;
  /** Call it in the transaction of a change, which then returns once every replica has caught up. */
  changed(tx: Tx): Promise<void>;
}

export interface Feed extends Pick<Events<Payloads>, 'subscribe'> {
  publish(tx: Tx, events: NewEvent[]): Promise<void>;
  /** Loads a value now, and again after each event of this type. */
  cache<Value>(type: CacheEvent, load: () => Promise<Value>): Promise<Cached<Value>>;
  /** Resolves when no replica serves from a cache that lacks what has committed so far. */
  waitForReplicas(): Promise<void>;
  /** Resolves when the caches are current. @throws when the database cannot say so. */
  current(): Promise<void>;
  /** Gives the newest position after the next successful read, or undefined once closed. */
  nextRead(): Promise<bigint | undefined>;
  newest(): bigint;
  /** Changes when the database has gone back in time, after which no earlier cursor holds. */
  timeline(): number;
  close(): void;
}

/** An event's place, and enough of it to tell it from another that came to have that place. */
interface Checkpoint {
  type: string;
  position: bigint;
  identity: string;
}

/** The event at a position, and the last of each type after it. */
const CHECKPOINTS = `SELECT type, position, type || at::text AS identity FROM events
  WHERE position = ANY ($1::bigint || ARRAY(
    SELECT max(position) FROM events WHERE position > $1 GROUP BY type)) ORDER BY position`;
const LAST_CHECKPOINT = `SELECT type, position, type || at::text AS identity FROM events
  ORDER BY position DESC LIMIT 1`;

/** This replica's view of the event table. It polls; a message through Redis only wakes it early. */
export async function openFeed(runtime: Runtime): Promise<Feed> {
  const { db, clock, store, log, metrics, every } = runtime;
  const bus = createEvents<Payloads>(runtime);
  const reloaders = new Map<string, () => Promise<void>>();
  const waiting: ((newest: bigint | undefined) => void)[] = [];
  let [last] = await db.query<Checkpoint>(LAST_CHECKPOINT);
  const newest = (): bigint => last?.position ?? 0n;
  let timeline = 0;
  let readAt = performance.now();
  let reading: Promise<void> | undefined;
  const closing = new AbortController();
  const backlog = createBacklog(runtime, bus, closing.signal);

  /** A standby that was promoted may lack the latest events, and gives their numbers to others. */
  async function startOver(): Promise<void> {
    log.warn('the database lacks events that it had, so the feed starts over');
    const [checkpoint] = await db.query<Checkpoint>(LAST_CHECKPOINT);
    for (const reload of reloaders.values()) await reload();
    last = checkpoint;
    timeline += 1;
  }

  async function readNewEvents(): Promise<void> {
    const began = performance.now();
    const checkpoints = await db.query<Checkpoint>(CHECKPOINTS, [newest()]);
    if (last && checkpoints.shift()?.identity !== last.identity) await startOver();
    else {
      for (const { type } of checkpoints) await reloaders.get(type)?.();
      last = checkpoints.at(-1) ?? last;
    }
    readAt = began;
    for (const resolve of waiting.splice(0)) resolve(newest());
  }

  async function readSince(moment: number): Promise<void> {
    while (readAt < moment)
      await (reading ??= readNewEvents().finally(() => (reading = undefined)));
  }

  const catchUp = (): Promise<void> => readSince(performance.now());
  const notifyReplicas = (): Promise<unknown> => Promise.all([catchUp(), store.publish(CHANNEL)]);
  const waitForReplicas = (): Promise<void> => clock.sleep(MAX_STALENESS_MS);
  const poll = every(POLL_MS, 'event feed', catchUp);
  every(BACKLOG_PAUSE_MS, 'event backlog', backlog.drain);
  await store.subscribe(CHANNEL, poll.wake);
  const lag = (): number => (performance.now() - readAt) / SECOND;
  metrics.gauge('feed_lag_seconds', "The age of this replica's view of the event feed.", lag);

  async function publish(tx: Tx, events: NewEvent[]): Promise<void> {
    if (events.length === 0) return;
    await backlog.publish(tx, events);
    tx.afterCommit(notifyReplicas);
  }

  return {
    publish,
    subscribe: bus.subscribe,
    async cache(type, load) {
      let value: Awaited<ReturnType<typeof load>>;
      let loading = Promise.resolve();
      // In turn, so that an older load never overwrites a newer one.
      const reload = (): Promise<void> =>
        (loading = loading.catch(() => {}).then(async () => void (value = await load())));
      reloaders.set(type, reload);
      await reload();
      return {
        get: () => value,
        async changed(tx) {
          await publish(tx, [{ type }]);
          tx.afterCommit(waitForReplicas);
        },
      };
    },
    waitForReplicas,
    current: () => readSince(performance.now() - MAX_STALENESS_MS),
    nextRead: () =>
      new Promise((resolve) =>
        closing.signal.aborted ? resolve(undefined) : waiting.push(resolve),
      ),
    newest,
    timeline: () => timeline,
    close() {
      closing.abort();
      for (const resolve of waiting.splice(0)) resolve(undefined);
    },
  };
}
