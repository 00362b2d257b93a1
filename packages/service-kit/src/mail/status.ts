import type { Say } from '@muster/i18n';
import { z } from 'zod';
import type { Sql } from '../database/index.ts';
import { after, DAY, MINUTE } from '../time/index.ts';
import { FAULTS, type Fault } from './faults.ts';
import type { Mailer } from './mailer.ts';
import { lastAllowed, readUsage } from './pace.ts';
import { DROPPED_DAYS } from './queue.ts';

/** With mail due and no attempt for this long, nothing is sending. */
const STALLED_AFTER = 5 * MINUTE;

export const problemShape = z.object({
  fault: z.enum(Object.keys(FAULTS) as [Fault, ...Fault[]]),
  reply: z.string().nullable().describe("The mail server's words, or why it was not reached."),
  cure: z.string(),
});

export const problemOf = (
  fault: Fault,
  reply: string | null,
  say: Say,
): z.output<typeof problemShape> => ({
  fault,
  reply: reply || null,
  cure: say(FAULTS[fault].cure),
});

export const statusShape = z.object({
  transport: z.enum(['smtp', 'folder']),
  destination: z.string().describe("The mail server's host, or the folder."),
  perMinute: z.int().nullable().describe("This service's part of the limit, if there is one."),
  perDay: z.int().nullable(),
  waiting: z.int().describe('Queued, with no failed attempt.'),
  stuck: z.int().describe('Failed, and still being tried.'),
  dropped: z.int().describe(`Given up in the last ${DROPPED_DAYS} days.`),
  sentInLastDay: z.int(),
  problem: problemShape
    .extend({ since: z.date(), holdsAll: z.boolean().describe('Other mail waits because of it.') })
    .nullable()
    .describe('What holds up mail, or else the newest fault of a stuck or dropped one.'),
});

type Status = z.output<typeof statusShape>;
type Found = { fault: Fault; reply: string | null; since: Date };

const COUNTS = `
  SELECT count(*) FILTER (WHERE state = 'waiting' AND fault IS NULL)::int AS waiting,
    count(*) FILTER (WHERE state = 'waiting' AND fault IS NOT NULL)::int AS stuck,
    count(*) FILTER (WHERE state = 'dropped')::int AS dropped,
    count(*) FILTER (WHERE state = 'sent' AND ended_at > $1)::int AS "sentInLastDay"
  FROM mails`;

// A lane with no mail cannot show that it works again, so a mail that left since speaks for it.
const FAILING_LANE = `
  SELECT fault, reply, failing_since AS since
  FROM mail_lanes JOIN json_to_recordset($1::json) AS lane (name text, first int, last int) USING (name)
  WHERE fault IS NOT NULL AND (
    EXISTS (SELECT FROM mails WHERE state = 'waiting' AND priority BETWEEN first AND last)
    OR NOT EXISTS (SELECT FROM mails WHERE state = 'sent' AND ended_at >= failed_at) AND failed_at > $2)
  ORDER BY failed_at DESC LIMIT 1`;

const OVERDUE = `
  SELECT priority, due_at AS since, EXISTS (SELECT FROM mails WHERE counted_at > $1) AS moving
  FROM mails WHERE state = 'waiting' AND due_at <= $1 ORDER BY priority DESC, due_at LIMIT 1`;

const FAILED_MAIL = `
  SELECT fault, reply, coalesce(failing_since, ended_at) AS since FROM mails
  WHERE fault IS NOT NULL ORDER BY state = 'waiting' DESC, fault = 'expired', since DESC LIMIT 1`;

async function findHoldUp(
  sql: Sql,
  { lanes, budget }: Mailer,
  now: Date,
): Promise<Found | undefined> {
  const [failing] = await sql.query<Found>(FAILING_LANE, [JSON.stringify(lanes), after(now, -DAY)]);
  if (failing) return failing;
  const [overdue] = await sql.query<{ priority: number; since: Date; moving: boolean }>(OVERDUE, [
    after(now, -STALLED_AFTER),
  ]);
  if (!overdue) return undefined;
  const { priority, since, moving } = overdue;
  const { day } = await readUsage(sql, budget, now);
  if (priority > lastAllowed(budget, { minute: 0, day })) {
    return { fault: 'daily-limit', reply: null, since };
  }
  return moving ? undefined : { fault: 'no-worker', reply: null, since };
}

export async function readStatus(sql: Sql, mailer: Mailer, now: Date, say: Say): Promise<Status> {
  type Counts = Pick<Status, 'waiting' | 'stuck' | 'dropped' | 'sentInLastDay'>;
  const [counts] = await sql.query<Counts>(COUNTS, [after(now, -DAY)]);
  const holdUp = await findHoldUp(sql, mailer, now);
  const found = holdUp ?? (await sql.query<Found>(FAILED_MAIL))[0];
  const { transport, budget } = mailer;
  return {
    transport: transport.kind,
    destination: transport.destination,
    perMinute: budget.perMinute,
    perDay: budget.perDay,
    ...(counts as Counts),
    problem: found
      ? {
          ...problemOf(found.fault, found.reply, say),
          since: found.since,
          holdsAll: Boolean(holdUp),
        }
      : null,
  };
}
