import { dateOf, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { Mail } from '@muster/service-kit/mail';
import type { Context } from '../context.ts';
import type { Seal } from './seal.ts';
import { keyFile, signSeal } from './signed-seal.ts';

/** A seal's own subject is a day, `site/month` or a month. */
function subjectOf({ number, kind, subject }: Seal): Message {
  if (kind === 'daily') return msg`Attendance seal ${number}: ${{ day: dateOf(subject) }}`;
  const month = dateOf(subject.slice(-7), { month: 'long', year: 'numeric' });
  return kind === 'period'
    ? msg`Attendance seal ${number}: ${month}, locked at ${{ site: subject.slice(0, -8) }}`
    : msg`Attendance seal ${number}: the deletion of records before ${month}`;
}

/** A mail with a signed seal and the public key, unless the seal is not genuine. */
async function sealMail(context: Context, seal: Seal): Promise<Omit<Mail, 'to'> | undefined> {
  const signed = await signSeal(context, seal);
  if (!signed) return undefined;
  const key = keyFile(context);
  const url = context.settings.portalUrl;
  const time = dateOf(seal.at, { dateStyle: 'medium', timeStyle: 'long', timeZone: 'UTC' });
  const verify = `muster verify --seal=${seal.hash}`;
  const verifyRecord = `muster verify-record ${signed.name} --key ${key.name}`;
  return {
    subject: subjectOf(seal),
    paragraphs: [
      msg`The attendance records at ${url} were sealed on ${time}. For as long as those records are kept, this mail lets you show that nothing up to then was altered or removed.`,
      msg`To check them against it, give its hash under Evidence there, or have the operator run: ${{ command: verify }}`,
      msg`You can check its signature yourself with any copy of Muster, which needs no set-up for that: ${{ command: verifyRecord }}`,
    ],
    footer: msg`The key's thumbprint is ${{ thumbprint: context.signer.keyId }}. It is the same in every mail.`,
    attachments: [signed, key],
  };
}

export function subscribeSealMail(context: Context): void {
  const { db, events, sendMail, log } = context;

  async function send(number: number | undefined, addresses: string[]): Promise<void> {
    const seal = await db.prisma.seal.findFirst({ where: { number }, orderBy: { number: 'desc' } });
    if (!seal || addresses.length === 0) return;
    const mail = await sealMail(context, seal);
    if (!mail) return log.warn({ seal: seal.number }, 'a seal is not intact; run `muster verify`');
    await db.transaction(async (tx) => {
      for (const to of addresses) await sendMail(tx, { ...mail, to });
    });
  }

  async function addressesOf(where: { id?: string; daily?: true }): Promise<string[]> {
    return (await db.prisma.sealRecipient.findMany({ where })).map(({ email }) => email);
  }

  events.subscribe('seal.made', 'mail', async ({ data: { number, kind } }) =>
    send(number, await addressesOf(kind === 'daily' ? { daily: true } : {})),
  );
  // The newest seal shows at once that mail arrives, and hands over the key.
  events.subscribe('seal_recipient.added', 'mail', async ({ data: { recipientId } }) =>
    send(undefined, await addressesOf({ id: recipientId })),
  );
}
