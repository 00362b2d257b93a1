import { join } from 'node:path';
import type { Identity, Item } from '@muster/api-client';
import { english } from '@muster/i18n/english';
import type { ServiceName } from '@muster/service-kit/config';
import { FAULTS, limitsOf, smtpTransport, type MailFailure } from '@muster/service-kit/mail';
import { systemClock } from '@muster/service-kit/time';
import type { Config } from '../config.ts';
import { Failure } from '../failure.ts';
import { connectOperator } from '../operator/client.ts';

type Status = Item<Identity, '/operator/mail'>;

const inBrackets = (reply: string | null): string => (reply ? ` (${reply})` : '');

async function checkServer(config: Config): Promise<string> {
  const { smtpUrl, dataDir } = config;
  if (!smtpUrl) return `Not sent, but written to ${join(dataDir, 'mail')}.`;
  const transport = smtpTransport(smtpUrl, config, systemClock);
  await transport.verify().catch(({ fault, message }: MailFailure) => {
    const cure = english(FAULTS[fault].cure);
    throw new Failure(`Cannot use the mail server at SMTP_URL${inBrackets(message)}. ${cure}`);
  });
  const { perMinute } = limitsOf(config);
  const pace = perMinute ? `, and gets at most ${perMinute} mails a minute` : '';
  return `${transport.destination} accepts the connection${pace}. No mail was sent.`;
}

/** Undefined where the service cannot be asked, which the checks that follow explain. */
const readStatus = (config: Config, name: 'idp' | 'attendance'): Promise<Status | undefined> =>
  connectOperator(config)
    .then(({ idp, attendance }) =>
      name === 'idp' ? idp.get('/operator/mail') : attendance.get('/operator/mail'),
    )
    .catch(() => undefined);

/** A server that takes a login may still refuse each mail, which only the queues show. */
export async function checkMail(config: Config, names: ServiceName[]): Promise<string> {
  const findings = [await checkServer(config)];
  const faults = [];
  for (const name of names.filter((service) => service !== 'portal')) {
    const { label } = config.services[name];
    const status = await readStatus(config, name);
    if (!status) findings.push(`The queue of the ${label} could not be read.`);
    else if (status.problem) {
      const { waiting, stuck, dropped, problem } = status;
      const figures = `${waiting} waiting, ${stuck} stuck and ${dropped} dropped`;
      faults.push(`The ${label} has ${figures}${inBrackets(problem.reply)}. ${problem.cure}`);
    } else if (status.waiting > 0) findings.push(`The ${label} has ${status.waiting} waiting.`);
  }
  if (faults.length === 0) return findings.join(' ');
  throw new Failure(`${faults.join(' ')} Send again or discard at ${config.portalUrl}/mail.`);
}
