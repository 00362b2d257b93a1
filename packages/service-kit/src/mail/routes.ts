import { msg } from '@muster/i18n/macro';
import { z } from 'zod';
import type { Actor, AuditLog } from '../audit/index.ts';
import type { Settings } from '../config/index.ts';
import type { Sql } from '../database/index.ts';
import { ApiError, idParams, instantCursor, operatorOnly, type ApiRequest } from '../http/index.ts';
import { page, resourceType, route, type AccessRule, type Route } from '../http/index.ts';
import { after, MINUTE, SECOND, type Clock } from '../time/index.ts';
import type { Mailer } from './mailer.ts';
import { discard, discardDropped, listMessages, sendAgain } from './messages.ts';
import { messageQuery, messageShape } from './messages.ts';
import { PRIORITY } from './pace.ts';
import { problemOf, problemShape, readStatus, statusShape } from './status.ts';

/** Longer than it takes to give up on a server that does not greet. */
const TEST_WAIT = 12 * SECOND;
const tag = 'Mail';

const statuses = resourceType('mail-statuses', statusShape);
const messages = resourceType('mail-messages', messageShape);
const tallies = resourceType('mail-tallies', z.object({ mails: z.int() }));
const tests = resourceType(
  'mail-tests',
  z.object({
    outcome: z.enum(['sent', 'failed', 'waiting']),
    reply: z.string().nullable().describe('What the mail server said as it took the mail.'),
    problem: problemShape.nullable(),
  }),
);

/** The audit log's words for what these routes record. */
export const MAIL_ACTIONS = {
  'mail.tested': msg`Queued a test mail`,
  'mail.requeued': msg`Queued failed mail again`,
  'mail.discarded': msg`Discarded failed mail`,
};

interface Parts {
  db: Sql & { transaction<Result>(work: (tx: Sql) => Promise<Result>): Promise<Result> };
  clock: Clock;
  settings: Settings;
  auditLog: AuditLog;
  mailer: Mailer;
}

export function mailRoutes(parts: Parts, access: AccessRule<{ actor: Actor }>): Route[] {
  const { db, clock, settings, auditLog, mailer } = parts;

  const status = {
    method: 'GET',
    summary: "Say how this service's mail is doing",
    response: statuses.one,
    handle: async ({ request }: { request: ApiRequest }) => ({
      data: statuses.of('mail', await readStatus(db, mailer, clock.now(), request.say)),
    }),
  } as const;

  /** Records a change of some mails, unless there were none. */
  const audited = (
    actor: Actor,
    action: keyof typeof MAIL_ACTIONS,
    change: (tx: Sql) => Promise<number>,
  ): Promise<number> =>
    db.transaction(async (tx) => {
      const mails = await change(tx);
      if (mails > 0) await auditLog.record(tx, actor, action, undefined, { mails });
      return mails;
    });

  const requeue = (actor: Actor, id?: string): Promise<number> =>
    audited(actor, 'mail.requeued', async (tx) => {
      const mails = await sendAgain(tx, clock.now(), id);
      if (mails > 0 || !id) await mailer.resume(tx);
      return mails;
    });

  function queueTest(actor: Actor, to: string, languages: string[]): Promise<string[]> {
    const mail = {
      to,
      languages,
      subject: msg`A test mail from Muster`,
      paragraphs: [
        msg`An admin at ${{ address: settings.portalUrl }} sent this to check that mail arrives.`,
      ],
      expiresAt: after(clock.now(), 10 * MINUTE),
    };
    return db.transaction(async (tx) => {
      await auditLog.record(tx, actor, 'mail.tested', undefined, { domain: to.split('@').at(-1) });
      await mailer.resume(tx);
      return mailer.queue(tx, [mail], PRIORITY.code);
    });
  }

  return [
    route({ ...status, path: '/mail', tag, access }),
    route({
      ...status,
      path: '/operator/mail',
      tag: 'Operator',
      access: operatorOnly(settings.operatorToken),
    }),
    route({
      method: 'GET',
      path: '/mail/messages',
      summary: 'List the mail that has not left, newest first',
      tag,
      access,
      query: messageQuery,
      response: messages.page,
      handle: async ({ query, request }) =>
        page(request, await listMessages(db, query, clock.now(), request.say), {
          size: query['page[size]'],
          cursorOf: ({ queuedAt, id }) => instantCursor(queuedAt, id),
          toResource: ({ id, ...message }) => messages.of(id, message),
        }),
    }),
    route({
      method: 'POST',
      path: '/mail/test',
      summary: 'Send a test mail, and report what the mail server answered',
      description: 'It takes the way of all mail. One that fails is not tried again.',
      tag,
      access,
      body: z.strictObject({ to: z.string().trim().max(254).pipe(z.email()) }),
      response: tests.one,
      async handle({ caller, body, request }) {
        const [id = ''] = await queueTest(caller.actor, body.to, request.languages());
        const { state, fault, reply } = await mailer.deliveryOf(id, TEST_WAIT);
        if (state === 'sent' || state === 'waiting') {
          return { data: tests.of(id, { outcome: state, reply, problem: null }) };
        }
        await db.execute("DELETE FROM mails WHERE id = $1 AND state <> 'sent'", [id]);
        const problem = fault && problemOf(fault, reply, request.say);
        return { data: tests.of(id, { outcome: 'failed', reply: null, problem }) };
      },
    }),
    route({
      method: 'POST',
      path: '/mail/retry',
      summary: 'Queue all stuck and dropped mail again, and end every pause',
      tag,
      access,
      response: tallies.one,
      handle: async ({ caller }) => ({
        data: tallies.of('requeued', { mails: await requeue(caller.actor) }),
      }),
    }),
    route({
      method: 'POST',
      path: '/mail/messages/:id/retry',
      summary: 'Queue a stuck or dropped mail again',
      tag,
      access,
      params: idParams,
      errors: { 404: 'It has left, is only waiting, or has run out.' },
      async handle({ caller, params }) {
        if ((await requeue(caller.actor, params.id)) > 0) return;
        const detail = msg`This mail has left, is already queued, or its code or link has run out.`;
        throw new ApiError(404, 'not_found', detail);
      },
    }),
    route({
      method: 'DELETE',
      path: '/mail/messages/:id',
      summary: 'Discard a stuck or dropped mail',
      tag,
      access,
      params: idParams,
      async handle({ caller, params }) {
        if ((await audited(caller.actor, 'mail.discarded', (tx) => discard(tx, params.id))) > 0)
          return;
        throw new ApiError(404, 'not_found', msg`This mail is no longer stuck or dropped.`);
      },
    }),
    route({
      method: 'DELETE',
      path: '/mail/dropped',
      summary: 'Discard all dropped mail',
      tag,
      access,
      response: tallies.one,
      async handle({ caller }) {
        const mails = await audited(caller.actor, 'mail.discarded', discardDropped);
        return { data: tallies.of('discarded', { mails }) };
      },
    }),
  ];
}
