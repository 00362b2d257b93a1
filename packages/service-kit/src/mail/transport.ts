import { randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createTransport } from 'nodemailer';
import type { BaseSettings } from '../config/index.ts';
import { MailFailure } from './faults.ts';
import { toMessage, type WordedMail } from './render.ts';

/** Opens at its first mail, and stays open for the next. */
export interface Connection {
  /**
   * Gives the server's reply.
   * @throws MailFailure.
   */
  send(mail: WordedMail): Promise<string>;
  close(): void;
}

export interface Transport {
  kind: 'smtp' | 'folder';
  /** A server's host and port, or a folder's path. */
  destination: string;
  connect(): Connection;
}

/** Writes `.eml` files to the data folder. */
export function folderTransport({ dataDir, mailFrom }: BaseSettings): Transport {
  const folder = join(dataDir, 'mail');
  const composer = createTransport({ streamTransport: true, buffer: true, newline: 'windows' });

  async function write(mail: WordedMail): Promise<string> {
    const { message } = await composer.sendMail(toMessage(mailFrom, mail));
    const stamp = new Date().toISOString().replace(/[:.]/g, '-');
    const file = join(folder, `${stamp}-${randomUUID().slice(0, 8)}`);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    // A reader of *.eml never sees half a message.
    await writeFile(`${file}.part`, message, { mode: 0o600 });
    await rename(`${file}.part`, `${file}.eml`);
    return `Written to ${file}.eml`;
  }

  const send: Connection['send'] = (mail) =>
    write(mail).catch((error: Error) => {
      throw new MailFailure('folder', error.message);
    });
  return { kind: 'folder', destination: folder, connect: () => ({ send, close() {} }) };
}
