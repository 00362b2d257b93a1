import { SYSTEM } from '@muster/service-kit/audit';
import type { Enqueue } from '@muster/service-kit/outbox';
import { after, DAY, HOUR, SECOND } from '@muster/service-kit/time';
import type { Runtime, Tx } from '../../runtime.ts';

const TIMEOUT = 5 * SECOND;
const GIVE_UP_AFTER = DAY;
/** An address that kept us waiting is left alone this long, or its jobs would hold up the mail. */
const BACK_OFF = 30 * SECOND;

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

  // The outbox's own retries suit one mail server. An app that is away gets ever longer pauses.
  const enqueue: Enqueue<Queued> = outbox.define(kind, async (job: Queued) => {
    const { clientId, personId, endedAt } = job;
    const uri = addressOf(job);
    const cause = uri && (await deliver(uri, job));
    if (!cause) return;
    log.warn({ clientId, cause }, 'an app did not take a back-channel logout');
    const at = clock.now();
    const age = at.getTime() - endedAt;
    await db.transaction((tx) => {
      if (age < GIVE_UP_AFTER) return enqueue(tx, job, after(at, Math.min(SECOND + age / 2, HOUR)));
      return auditLog.record(tx, SYSTEM, 'logout.undelivered', personId, { clientId, cause });
    });
  });

  return (tx, job) => enqueue(tx, { ...job, endedAt: clock.now().getTime() });
}
