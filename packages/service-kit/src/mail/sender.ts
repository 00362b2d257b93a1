import type { Sql } from '../database/index.ts';
import type { Log } from '../log/index.ts';
import { underLease, type Outbox } from '../outbox/index.ts';
import type { Clock } from '../time/index.ts';
import { FAULTS, MailFailure } from './faults.ts';
import { laneState, type MailLane } from './lanes.ts';
import { isPaced, lastAllowed, lastWorthConnecting, readUsage, type Budget } from './pace.ts';
import type { Claimed, MailQueue } from './queue.ts';
import type { WordedMail } from './render.ts';
import type { Connection, Transport } from './transport.ts';

const UNPACED_CONNECTIONS = 4;
/** The server must have seen one connection close before the lane opens the next. */
const CLOSING_MS = 100;

export interface SenderParts {
  sql: Sql;
  clock: Clock;
  log: Log;
  outbox: Outbox;
  queue: MailQueue;
  transport: Transport;
  budget: Budget;
  /** Whether the mail's code or link has been used, replaced or withdrawn. */
  isObsolete(mail: WordedMail): Promise<boolean>;
}

/**
 * Sends a lane's mail. A job opens one connection, and uses it for as long as mail is due and the
 * pace allows. Gives the function that tells of new mail.
 */
export function defineSender(parts: SenderParts, lane: MailLane): () => void {
  const { sql, clock, log, outbox, queue, transport, budget, isObsolete } = parts;
  const state = laneState(sql, clock, lane);
  const paced = isPaced(budget);
  const lastBy = async (rule: typeof lastAllowed): Promise<number> =>
    Math.min(lane.last, rule(budget, await readUsage(sql, budget, clock.now())));
  const anyDue = (last: number): Promise<boolean> => queue.anyDue(lane.first, last);

  async function isDue(): Promise<boolean> {
    if (!(await anyDue(lane.last))) return false;
    const { paused, held } = await state.read();
    return !paused && !held && (!paced || anyDue(await lastBy(lastWorthConnecting)));
  }

  async function fail(claimed: Claimed, failure: MailFailure): Promise<void> {
    const { fault, message: reply } = failure;
    if (FAULTS[fault].holds === 'lane') await state.backOff(failure);
    const givenUp = await queue.markFailed(claimed, failure);
    const details = { id: claimed.id, lane: lane.name, fault, reply };
    if (givenUp) log.error(details, 'a mail was dropped');
    else log.warn(details, 'a mail did not leave, and will be tried again');
  }

  /** Says whether the server works, where the attempt shows that. */
  async function attempt(connection: Connection, claimed: Claimed): Promise<boolean | undefined> {
    const { id, mail } = claimed;
    if (!mail) return void (await fail(claimed, new MailFailure('unreadable', '')));
    if (await isObsolete(mail)) return void (await queue.remove(id));
    try {
      await queue.markSent(id, await underLease(connection.send(mail), () => queue.renew(id)));
      return true;
    } catch (error) {
      if (!(error instanceof MailFailure)) throw error;
      await fail(claimed, error);
      return FAULTS[error.fault].holds !== 'lane';
    }
  }

  async function sendDueMail(closing: AbortSignal): Promise<void> {
    const connection = transport.connect();
    try {
      for (let sent = 0; !closing.aborted; sent++) {
        const { paused, failures } = await state.read();
        const claimed = !paused && (await queue.claim(lane.first, await lastBy(lastAllowed)));
        if (!claimed) return;
        const works = await attempt(connection, claimed);
        if (works === false) return;
        if (works && failures > 0) await state.recover();
        // Another connection may join once this one is known to work.
        if (sent === 0) wake();
      }
    } finally {
      connection.close();
    }
  }

  async function drain(closing: AbortSignal): Promise<void> {
    if (!paced) return sendDueMail(closing);
    await state.exclusively(() => sendDueMail(closing).finally(() => clock.sleep(CLOSING_MS)));
  }

  const concurrency = paced ? 1 : UNPACED_CONNECTIONS;
  const wake = outbox.defineBacklog({ lane: { name: lane.name, concurrency }, isDue, drain });
  return wake;
}
