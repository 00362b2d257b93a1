// Events are numbered as they commit, under a lock that every sign-out needs too. So a large change
// commits its events to a backlog, from which they enter the feed a few at a time.
import { storeEvents, type Events } from '@muster/service-kit/events';
import type { Runtime, Tx } from '../../runtime.ts';
import { FEW } from './batches.ts';
import type { NewEvent, Payloads } from './payloads.ts';

/** Between two batches, for other writers and for the feed's readers to keep up. */
const PAUSE_MS = 60;

/** As the backlog's index has it. */
const PERSON_ID = "coalesce(detail->'person'->>'id', detail->>'sub')";

const DEFER = `WITH ${storeEvents('$1', 'true', 'event_backlog')} SELECT`;

const moving = (choice: string): string => `
  WITH moved AS (
    DELETE FROM event_backlog
    WHERE place = ANY (ARRAY(SELECT place FROM event_backlog ${choice} FOR UPDATE)) RETURNING *)
  INSERT INTO events (id, at, type, detail) SELECT id, at, type, detail FROM moved ORDER BY place`;
const MOVE_OLDEST = moving(`ORDER BY place LIMIT ${FEW}`);
const MOVE_OF_PEOPLE = moving(`WHERE ${PERSON_ID} = ANY ($1) ORDER BY place`);

const personIdsOf = (events: NewEvent[]): string[] =>
  events.flatMap((event) =>
    'person' in event ? event.person.id : 'sub' in event ? event.sub : [],
  );

export interface Backlog {
  /** Each person's events reach the feed in the order of their changes. */
  publish(tx: Tx, events: NewEvent[]): Promise<void>;
  /** Resolves when the backlog is empty, or `closing` has fired. */
  drain(): Promise<void>;
}

export function createBacklog(
  { db, clock }: Runtime,
  bus: Events<Payloads>,
  closing: AbortSignal,
): Backlog {
  const deferring = new WeakSet<Tx>();

  async function moveOldest(tx: Tx): Promise<number> {
    // The planner's statistics say that the table is empty, as it nearly always is.
    await tx.execute('SET LOCAL enable_seqscan = off');
    return tx.execute(MOVE_OLDEST);
  }

  async function drain(): Promise<void> {
    if (!(await db.execute('SELECT FROM event_backlog LIMIT 1'))) return;
    while (!closing.aborted && (await db.transaction(moveOldest))) await clock.sleep(PAUSE_MS);
  }

  return {
    drain,
    async publish(tx, events) {
      const personIds = personIdsOf(events);
      if (personIds.length > FEW) deferring.add(tx);
      if (personIds.length > 0 && deferring.has(tx)) {
        await bus.publishWithin(tx, events, DEFER, []);
        return tx.afterCommit(drain);
      }
      if (personIds.length > 0) await tx.execute(MOVE_OF_PEOPLE, [personIds]);
      await bus.publish(tx, events);
    },
  };
}
