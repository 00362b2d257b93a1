import { eventsAfter, type StoredEvent } from '../../base/events/events.ts';
import type { Feed } from '../../base/events/feed.ts';
import { PERSON_CHANGES } from '../../base/events/payloads.ts';
import type { Runtime } from '../../runtime.ts';
import type { Reader } from './client-access.ts';

const HEARTBEAT_MS = 350;

export function toPublicEvent({ type, at, detail }: StoredEvent): { type: string; at: string } {
  const publicType = PERSON_CHANGES.includes(type) ? 'person.changed' : type;
  return { type: publicType, at: at.toISOString(), ...detail };
}

/** Server-sent events. A heartbeat says that nothing committed before it is still to come. */
export async function* streamEvents(
  { db, clock, feed }: Runtime & { feed: Feed },
  reader: Reader,
  from: bigint,
): AsyncGenerator<string> {
  const timeline = feed.timeline();
  let cursor = from;
  let beatAt = -Infinity;
  yield ': connected\n\n';
  for (let newest = await feed.nextRead(); newest !== undefined; newest = await feed.nextRead()) {
    const types = reader.types();
    if (types.length === 0 || feed.timeline() !== timeline) return;
    while (cursor < feed.newest()) {
      const events = await eventsAfter(db, cursor);
      if (events[0]?.position !== cursor + 1n) return;
      cursor += BigInt(events.length);
      yield events
        .filter(({ type }) => types.includes(type))
        .map(
          (event) =>
            `id: ${event.position}\nevent: event\ndata: ${JSON.stringify(toPublicEvent(event))}\n\n`,
        )
        .join('');
    }
    if (performance.now() - beatAt < HEARTBEAT_MS) continue;
    beatAt = performance.now();
    yield `id: ${cursor}\nevent: heartbeat\ndata: ${JSON.stringify({ time: clock.now() })}\n\n`;
  }
}
