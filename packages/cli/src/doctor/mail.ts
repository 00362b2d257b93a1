import { join } from 'node:path';
import { checkSmtp } from '@muster/service-kit/mail';
import type { Config } from '../config.ts';
import { Failure } from '../failure.ts';

export async function checkMail({ smtpUrl, dataDir }: Config): Promise<string> {
  if (!smtpUrl) return `Not sent, but written to ${join(dataDir, 'mail')}.`;
  await checkSmtp(smtpUrl).catch((error: Error) => {
    throw new Failure(`Cannot use the mail server at SMTP_URL: ${error.message}`);
  });
  return `${new URL(smtpUrl).host} accepts the connection. No mail was sent.`;
}
