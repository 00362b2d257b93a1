import type { Say } from '@muster/i18n';
import { z } from 'zod';
import type { Sql } from '../database/index.ts';
import { afterInstant, pageQuery, searchText } from '../http/index.ts';
import type { Fault } from './faults.ts';
import { problemOf, problemShape } from './status.ts';

const STATES = ['waiting', 'stuck', 'dropped'] as const;

/** What an admin may see of a mail that has not left: never its text, code or link. */
export const messageShape = z.object({
  recipient: z.string(),
  subject: z.string(),
  state: z.enum(STATES),
  queuedAt: z.date(),
  problem: problemShape.nullable(),
  canSendAgain: z.boolean().describe('It has failed, and its code or link has not run out.'),
});

export const messageQuery = z.object({
  ...pageQuery,
  'page[after]': afterInstant,
  'filter[state]': z
    .enum([...STATES, 'failed'])
    .optional()
    .describe('`failed` is the last two.'),
  'filter[search]': searchText.optional().describe('In the recipient or the subject.'),
});

type Message = z.output<typeof messageShape> & { id: string };

/** `$1` is the time. */
const CAN_SEND_AGAIN = `
  (fault IS NOT NULL AND payload IS NOT NULL AND (expires_at IS NULL OR expires_at > $1))`;

const LIST = `
  SELECT * FROM (
    SELECT id, recipient, subject, queued_at AS "queuedAt", fault, reply,
      CASE WHEN state = 'waiting' AND fault IS NOT NULL THEN 'stuck' ELSE state END AS state,
      ${CAN_SEND_AGAIN} AS "canSendAgain"
    FROM mails WHERE state <> 'sent') AS mail
  WHERE ($2::text IS NULL OR state = $2 OR $2 = 'failed' AND fault IS NOT NULL)
    AND strpos(lower(recipient || ' ' || subject), lower($3)) > 0
    AND ($4::timestamptz IS NULL OR ("queuedAt", id) < ($4, $5::uuid))
  ORDER BY "queuedAt" DESC, id DESC LIMIT $6`;

/** Newest first, with one more than a page holds. */
export async function listMessages(
  sql: Sql,
  query: z.output<typeof messageQuery>,
  now: Date,
  say: Say,
): Promise<Message[]> {
  type Row = Omit<Message, 'problem'> & { fault: Fault | null; reply: string | null };
  const { 'filter[state]': state, 'filter[search]': search = '', 'page[after]': last } = query;
  const values = [now, state, search, last?.at, last?.id, query['page[size]'] + 1];
  return (await sql.query<Row>(LIST, values)).map(({ fault, reply, ...row }) => ({
    ...row,
    problem: fault && problemOf(fault, reply, say),
  }));
}

/** Queues one failed mail again, or all, and says how many that was. */
export function sendAgain(tx: Sql, now: Date, id?: string): Promise<number> {
  return tx.execute(
    `UPDATE mails SET state = 'waiting', due_at = $1, ended_at = NULL, failures = 0,
       failing_since = NULL, fault = NULL, reply = NULL
     WHERE ${CAN_SEND_AGAIN} AND ($2::uuid IS NULL OR id = $2)`,
    [now, id],
  );
}

/** Only a mail that has failed, so that no admin can take back a warning about their own doing. */
export function discard(tx: Sql, id: string): Promise<number> {
  return tx.execute('DELETE FROM mails WHERE id = $1 AND fault IS NOT NULL', [id]);
}

export function discardDropped(tx: Sql): Promise<number> {
  return tx.execute("DELETE FROM mails WHERE state = 'dropped'");
}
