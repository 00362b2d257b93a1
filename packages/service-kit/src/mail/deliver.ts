import { randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createTransport, type Transporter } from 'nodemailer';
import type { BaseSettings } from '../config/index.ts';
import type { Log } from '../log/index.ts';
import { SECOND } from '../time/index.ts';
import { renderMail, type Mail } from './render.ts';

type Deliver = (mail: Mail) => Promise<void>;

function toMessage(from: string, mail: Mail): object {
  return {
    from,
    // As an object, so that nothing in the address is parsed into a second recipient.
    to: { name: '', address: mail.to },
    subject: mail.subject,
    headers: { 'Auto-Submitted': 'auto-generated' },
    ...renderMail(mail),
    attachments: mail.attachments?.map(({ name, type, body }) => ({
      filename: name,
      contentType: type,
      content: body,
    })),
  };
}

function smtpTransport(url: string): Transporter {
  return createTransport({
    url,
    connectionTimeout: 10 * SECOND,
    greetingTimeout: 10 * SECOND,
    socketTimeout: 30 * SECOND,
  });
}

/** Connects and signs in, but sends nothing. */
export async function checkSmtp(url: string): Promise<void> {
  await smtpTransport(url).verify();
}

function deliverBySmtp(url: string, from: string, log: Log): Deliver {
  const transport = smtpTransport(url);
  return async (mail) => {
    try {
      await transport.sendMail(toMessage(from, mail));
    } catch (err) {
      const { command, responseCode } = err as { command?: string; responseCode?: number };
      // RFC 5321, section 4.2.1: asking again will not make this mailbox exist.
      if (command !== 'RCPT TO' || ![550, 551, 553].includes(responseCode ?? 0)) throw err;
      log.error({ err }, 'the mail server refused a recipient');
    }
  };
}

function deliverToFolder(folder: string, from: string): Deliver {
  const transport = createTransport({ streamTransport: true, buffer: true, newline: 'windows' });
  return async (mail) => {
    const { message } = await transport.sendMail(toMessage(from, mail));
    const stamp = new Date().toISOString().replace(/[:.]/g, '-');
    const file = join(folder, `${stamp}-${randomUUID().slice(0, 8)}`);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    // A reader of *.eml never sees half a message.
    await writeFile(`${file}.part`, message, { mode: 0o600 });
    await rename(`${file}.part`, `${file}.eml`);
  };
}

/** Sends over SMTP where it is configured, else writes `.eml` files to the data folder. */
export function createMailDelivery(
  { smtpUrl, mailFrom, dataDir }: BaseSettings,
  log: Log,
): Deliver {
  return smtpUrl
    ? deliverBySmtp(smtpUrl, mailFrom, log)
    : deliverToFolder(join(dataDir, 'mail'), mailFrom);
}
