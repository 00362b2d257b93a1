import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { simpleParser } from 'mailparser';
import { SMTPServer, type SMTPServerOptions } from 'smtp-server';
import { eventually } from './eventually.ts';

export interface ReceivedMail {
  to: string;
  subject: string;
  text: string;
  html: string;
  /** The text of each. */
  attachments: string[];
}

export interface Mailbox {
  /** Every message so far to one address, oldest first. */
  all(to: string): Promise<ReceivedMail[]>;
  /** Waits for a message to that address which no earlier call has returned. */
  next(to: string, subject?: RegExp): Promise<ReceivedMail>;
}

export interface SmtpMailbox extends Mailbox {
  url: string;
  start(): Promise<void>;
  stop(): Promise<void>;
}

async function parse(source: Parameters<typeof simpleParser>[0]): Promise<ReceivedMail> {
  const { to, subject = '', text = '', html, attachments } = await simpleParser(source);
  const addresses = [to ?? []].flat().flatMap(({ value }) => value.map(({ address }) => address));
  return {
    to: addresses.join(),
    subject,
    text,
    html: html || '',
    attachments: attachments.map(({ content }) => String(content)),
  };
}

function mailboxOver(received: () => Promise<ReceivedMail[]>): Mailbox {
  const seen = new Set<ReceivedMail>();
  const all: Mailbox['all'] = async (to) => (await received()).filter((mail) => mail.to === to);
  return {
    all,
    next: (to, subject = /./) =>
      eventually(async () => {
        const mail = (await all(to)).find((each) => !seen.has(each) && subject.test(each.subject));
        if (!mail) throw new Error(`No new mail to ${to} has a subject like ${subject}.`);
        seen.add(mail);
        return mail;
      }),
  };
}

/** Reads the `.eml` files that Muster writes when it has no mail server. */
export function folderMailbox(folder: string): Mailbox {
  const parsed = new Map<string, Promise<ReceivedMail>>();
  return mailboxOver(async () => {
    for (const name of (await readdir(folder).catch(() => [])).sort()) {
      if (!name.endsWith('.eml') || parsed.has(name)) continue;
      parsed.set(name, readFile(join(folder, name)).then(parse));
    }
    return Promise.all(parsed.values());
  });
}

/** A real SMTP server on loopback, which can be stopped and started again. */
export async function smtpMailbox(
  port: number,
  options: SMTPServerOptions = {},
): Promise<SmtpMailbox> {
  const received: ReceivedMail[] = [];
  let server: SMTPServer | undefined;
  async function start(): Promise<void> {
    const started = new SMTPServer({
      disabledCommands: ['STARTTLS', 'AUTH'],
      disableReverseLookup: true,
      closeTimeout: 100,
      ...options,
      onData(stream, _session, done) {
        parse(stream).then((mail) => void (received.push(mail), done()), done);
      },
    });
    await new Promise<void>((resolve, reject) => {
      started.on('error', reject).listen(port, '127.0.0.1', resolve);
    });
    server = started;
  }
  async function stop(): Promise<void> {
    await new Promise<void>((resolve) => (server ? server.close(resolve) : resolve()));
    server = undefined;
  }
  await start();
  return { ...mailboxOver(async () => received), url: `smtp://127.0.0.1:${port}`, start, stop };
}
