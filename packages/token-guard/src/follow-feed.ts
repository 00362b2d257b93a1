import { setTimeout as sleep } from 'node:timers/promises';
import type { FeedEvent, IdpClient } from './idp-client.ts';
import type { Revocations } from './revocations.ts';
import { readServerSentEvents } from './server-sent-events.ts';
import type { SigningKeys } from './signing-keys.ts';

/** Heartbeats come twice a second, so a stream this quiet is dead even if its socket is open. */
const SILENCE_MS = 5000;
/** Any later, and the copy would go stale before the next one. */
const LATEST_HEARTBEAT_MS = 1500;
const FIRST_RETRY_MS = 100;
const LAST_RETRY_MS = 2000;

interface Follower {
  idp: IdpClient;
  keys: SigningKeys;
  revocations: Revocations;
  now: () => number;
  closed: AbortSignal;
  onConnect: () => void;
  onEvent: (event: FeedEvent) => void;
  onError: (error: unknown) => void;
}

/**
 * Gives the earliest time, by our clock, at which a heartbeat can have been sent. The IdP's clock
 * may be set differently, but it sent the first one after this call, and each before it arrived.
 */
function heartbeatDater(now: () => number): (data: string) => number {
  const askedAt = now();
  let offset: number | undefined;
  return (data) => {
    const time = new Date((JSON.parse(data) as { time: string }).time).getTime();
    offset = Math.min(offset ?? askedAt - time, now() - time);
    return time + offset;
  };
}

/** Keeps the keys and the revocations current until `closed` fires. */
export async function followFeed(follower: Follower): Promise<void> {
  const { idp, keys, revocations, now, closed } = follower;
  let retryMs = FIRST_RETRY_MS;

  // Each connection starts from a snapshot, so neither a gap nor a restored IdP needs a rule.
  async function connect(signal: AbortSignal, heard: () => void): Promise<void> {
    const askedAt = now();
    const { events, cursor } = await idp.snapshot();
    events.forEach(revocations.add);
    await keys.reload();
    revocations.completeAsOf(askedAt);
    heard();

    const dateOf = heartbeatDater(now);
    const stream = await idp.stream(cursor, signal);
    follower.onConnect();
    let beatsToRecheck = 0;
    for await (const message of readServerSentEvents(stream)) {
      heard();
      if (message.event === 'heartbeat') {
        const sentAt = dateOf(message.data);
        revocations.completeAsOf(sentAt);
        // A new connection passes a backlog by, and compares the clocks afresh.
        if (now() - sentAt > LATEST_HEARTBEAT_MS)
          throw new Error('The event stream is running late.');
        retryMs = FIRST_RETRY_MS;
        if (--beatsToRecheck === 0) await keys.reload();
      } else if (message.event === 'event') {
        const event = JSON.parse(message.data) as FeedEvent;
        revocations.add(event);
        if (event.type === 'keys.changed') {
          await keys.reload();
          // That answer may have come from a replica that still listed a revoked key.
          beatsToRecheck = 2;
        }
        follower.onEvent(event);
      }
    }
  }

  while (!closed.aborted) {
    const attempt = new AbortController();
    const stop = () => attempt.abort(new Error('The event stream has gone silent.'));
    const watchdog = setTimeout(stop, SILENCE_MS);
    closed.addEventListener('abort', stop);
    try {
      await connect(attempt.signal, () => watchdog.refresh());
    } catch (error) {
      if (!closed.aborted) follower.onError(error);
    } finally {
      clearTimeout(watchdog);
      closed.removeEventListener('abort', stop);
      attempt.abort();
    }
    // The jitter keeps replicas from returning to a restarted IdP in step.
    await sleep(retryMs * (0.5 + Math.random() / 2), null, { signal: closed }).catch(() => null);
    retryMs = Math.min(retryMs * 2, LAST_RETRY_MS);
  }
}
