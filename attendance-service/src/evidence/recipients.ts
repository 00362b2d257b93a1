import { randomUUID } from 'node:crypto';
import { sentences } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError, notFound } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import type { SealRecipient } from '../generated/prisma/client.ts';
import type { Change, Outcome } from '../sites/change.ts';

export const MOST_RECIPIENTS = 20;

export const recipientSchema = z.strictObject({
  email: z.string().trim().toLowerCase().max(254).pipe(z.email()),
  daily: z
    .boolean()
    .default(false)
    .describe("Also each day's seal, and not only those of locked months and deletions"),
});

/** Nobody can silence an auditor's mail unnoticed. */
async function tell(
  context: Context,
  { db }: Change,
  to: string,
  stopped: 'daily' | 'all',
): Promise<void> {
  const url = context.settings.portalUrl;
  const isDaily = stopped === 'daily';
  const news = isDaily
    ? msg`Someone at ${url} has stopped the daily attendance seals to this address.`
    : msg`Someone at ${url} has stopped attendance seals to this address.`;
  await context.sendMail(db, {
    to,
    subject: isDaily
      ? msg`You no longer get the daily attendance seals`
      : msg`You no longer get attendance seals`,
    paragraphs: [
      sentences(news, msg`The audit log there says who. The seals that you have stay valid.`),
    ],
  });
}

/** Adds an address, or changes which seals it gets. */
export async function saveRecipient(
  context: Context,
  change: Change,
  { email, daily }: z.output<typeof recipientSchema>,
): Promise<{ recipient: SealRecipient; outcome: Outcome }> {
  const { sealRecipient } = change.db.prisma;
  const known = await sealRecipient.findUnique({ where: { email } });
  if (known?.daily === daily) return { recipient: known, outcome: 'unchanged' };
  if (known) {
    const recipient = await sealRecipient.update({ where: { email }, data: { daily } });
    await change.record('seal_recipient.changed', known.id, { name: email, daily });
    if (!daily) await tell(context, change, email, 'daily');
    return { recipient, outcome: 'updated' };
  }
  if ((await sealRecipient.count()) >= MOST_RECIPIENTS) {
    const detail = msg`Seals go to at most ${{ most: MOST_RECIPIENTS }} addresses. Remove one first.`;
    throw new ApiError(409, 'too_many_recipients', detail);
  }
  const recipient = await sealRecipient.create({ data: { id: randomUUID(), email, daily } });
  await change.record('seal_recipient.added', recipient.id, { name: email, daily });
  await context.events.publish(change.db, [
    { type: 'seal_recipient.added', recipientId: recipient.id },
  ]);
  return { recipient, outcome: 'created' };
}

export async function removeRecipient(context: Context, change: Change, id: string): Promise<void> {
  const { sealRecipient } = change.db.prisma;
  const known = await sealRecipient.findUnique({ where: { id } });
  if (!known) throw notFound(msg`There is no such recipient.`);
  await sealRecipient.delete({ where: { id } });
  await change.record('seal_recipient.removed', id, { name: known.email });
  await tell(context, change, known.email, 'all');
}
