import { randomUUID } from 'node:crypto';
import type { Sql } from '../database/index.ts';
import { LEASE, underLease } from '../outbox/index.ts';
import { after, type Clock } from '../time/index.ts';
import { pauseAfter, type MailFailure } from './faults.ts';
import { PRIORITY } from './pace.ts';

/** The mail between two priorities, which has connections of its own. */
export interface MailLane {
  name: string;
  first: number;
  last: number;
}

/** Three in all, which is as many connections as Exchange Online allows a mailbox. */
export const MAIL_LANES: Record<'idp' | 'attendance', MailLane[]> = {
  idp: [
    { name: 'urgent-mail', first: PRIORITY.code, last: PRIORITY.urgent },
    { name: 'mail', first: PRIORITY.ordinary, last: PRIORITY.ordinary },
  ],
  attendance: [{ name: 'mail', first: PRIORITY.code, last: PRIORITY.ordinary }],
};

/** A lane's row in `mail_lanes`, which all replicas share. */
export interface LaneState {
  read(): Promise<{ failures: number; paused: boolean; held: boolean }>;
  /** Does the work unless another job, on any replica, holds the lane. */
  exclusively(work: () => Promise<void>): Promise<void>;
  /** Pauses the lane, for longer after each failure in a row. */
  backOff(failure: MailFailure): Promise<void>;
  recover(): Promise<unknown>;
}

const READ = `
  SELECT failures, coalesce(paused_until > $2, false) AS paused,
    coalesce(held_until > $2, false) AS held
  FROM mail_lanes WHERE name = $1`;

const HOLD = `
  INSERT INTO mail_lanes (name, holder, held_until) VALUES ($1, $2, $4)
  ON CONFLICT (name) DO UPDATE SET holder = $2, held_until = $4
  WHERE mail_lanes.holder = $2 OR coalesce(mail_lanes.held_until <= $3, true)`;

const RELEASE = `
  UPDATE mail_lanes SET holder = NULL, held_until = NULL WHERE name = $1 AND holder = $2`;

const BACK_OFF = `
  INSERT INTO mail_lanes (name, failures, paused_until, fault, reply, failed_at, failing_since)
  VALUES ($1, $2, $3, $4, $5, $6, $6)
  ON CONFLICT (name) DO UPDATE SET failures = $2, paused_until = $3, fault = $4, reply = $5,
    failed_at = $6, failing_since = coalesce(mail_lanes.failing_since, $6)`;

const RECOVER = `
  UPDATE mail_lanes SET failures = 0, paused_until = NULL, fault = NULL, reply = NULL,
    failed_at = NULL, failing_since = NULL
  WHERE name = $1`;

export function laneState(sql: Sql, clock: Clock, { name, first, last }: MailLane): LaneState {
  const read: LaneState['read'] = async () => {
    const [row] = await sql.query<Awaited<ReturnType<typeof read>>>(READ, [name, clock.now()]);
    return row ?? { failures: 0, paused: false, held: false };
  };

  return {
    read,
    async exclusively(work) {
      const holder = randomUUID();
      const hold = (): Promise<number> =>
        sql.execute(HOLD, [name, holder, clock.now(), after(clock.now(), LEASE)]);
      if ((await hold()) === 0) return;
      await underLease(work(), hold).finally(() => sql.execute(RELEASE, [name, holder]));
    },
    async backOff({ fault, message }) {
      const { failures, paused } = await read();
      // Connections that fail together are one failure.
      if (paused) return;
      const now = clock.now();
      const urgent = first === PRIORITY.code && last < PRIORITY.ordinary;
      const until = after(now, pauseAfter(fault, failures + 1, urgent));
      await sql.execute(BACK_OFF, [name, failures + 1, until, fault, message, now]);
    },
    recover: () => sql.execute(RECOVER, [name]),
  };
}

/** Lets every lane try at once, as after a change of settings. */
export async function resumeLanes(sql: Sql): Promise<void> {
  await sql.execute('UPDATE mail_lanes SET paused_until = NULL WHERE paused_until IS NOT NULL');
}
