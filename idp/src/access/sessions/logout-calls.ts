import { SYSTEM } from '@muster/service-kit/audit';
import type { Enqueue, Lane } from '@muster/service-kit/outbox';
import { after, DAY, HOUR, SECOND } from '@muster/service-kit/time';
import type { Runtime, Tx } from '../../runtime.ts';

const TIMEOUT = 5 * SECOND;
const GIVE_UP_AFTER = DAY;
/** An address that kept us waiting is left alone this long. */
const BACK_OFF = 30 * SECOND;
const LANE: Lane = { name: 'logout', concurrency: 64 };
/** So that an app which hangs cannot fill the lane. */
const MOST_CALLS_TO_ONE_APP = 8;

export interface Logout {
  clientId: string;
  personId: string;
}

interface Protocol<Job> {
  /** The outbox's name for its jobs. */
  kind: string;
  /** Undefined where the app no longer has one. */
  addressOf(job: Job): string | null | undefined;
  /** Made anew for each attempt. */
  requestFor(job: Job, address: string): Promise<{ headers: Record<string, string>; body: string }>;
}

/** Tells an app, server to server, that a session has ended, and keeps trying for a day. */
export function defineLogoutCall<Job extends Logout>(
  { db, clock, auditLog, log, outbox }: Runtime,
  { kind, addressOf, requestFor }: Protocol<Job>,
): (tx: Tx, job: Job) => Promise<void> {
  type Queued = Job & { endedAt: number };
  const backOffUntil = new Map<string, Date>();
  const calling = new Map<string, number>();
  const callsTo = (clientId: string): number => calling.get(clientId) ?? 0;

  /** Gives the cause of a failure. No redirect is followed: only the registered URI is called. */
  async function deliver(uri: string, job: Job): Promise<string | undefined> {
    if (Number(backOffUntil.get(uri)) > clock.now().getTime()) return 'it did not answer lately';
    const request = await requestFor(job, uri);
    const signal = AbortSignal.timeout(TIMEOUT);
    try {
      const response = await fetch(uri, { ...request, method: 'POST', redirect: 'manual', signal });
      await response.body?.cancel();
      return response.ok ? undefined : `it answered ${response.status}`;
    } catch (error) {
      if (signal.aborted) backOffUntil.set(uri, after(clock.now(), BACK_OFF));
      return String((error as Error).cause ?? error);
    }
  }

  // An app that is away gets longer pauses than the outbox's own retries would give it.
  async function call(job: Queued): Promise<void> {
    const { clientId, personId, endedAt } = job;
    const uri = addressOf(job);
    if (!uri) return;
    if (callsTo(clientId) >= MOST_CALLS_TO_ONE_APP) {
      return enqueue(db, job, after(clock.now(), SECOND));
    }
    calling.set(clientId, callsTo(clientId) + 1);
    const cause = await deliver(uri, job).finally(() =>
      calling.set(clientId, callsTo(clientId) - 1),
    );
    if (!cause) return;
    log.warn({ clientId, cause }, 'an app did not take a back-channel logout');
    const at = clock.now();
    const age = at.getTime() - endedAt;
    await db.transaction((tx) => {
      if (age < GIVE_UP_AFTER) return enqueue(tx, job, after(at, Math.min(SECOND + age / 2, HOUR)));
      return auditLog.record(tx, SYSTEM, 'logout.undelivered', personId, { clientId, cause });
    });
  }

  const enqueue: Enqueue<Queued> = outbox.define(kind, call, LANE);
  return (tx, job) => enqueue(tx, { ...job, endedAt: clock.now().getTime() });
}
