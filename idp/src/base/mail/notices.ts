import { english } from '@muster/i18n/english';
import { createQuota } from '@muster/service-kit/http';
import type { Mail } from '@muster/service-kit/mail';
import type { Enqueue } from '@muster/service-kit/outbox';
import { HOUR } from '@muster/service-kit/time';
import type { Runtime } from '../../runtime.ts';

/** Tells a person of a security event. One address gets one subject at most five times an hour. */
export type Notify = Enqueue<Mail>;

export function createNotify(runtime: Runtime): Notify {
  const take = createQuota(runtime, { name: 'notices', most: 5, periodMs: HOUR });
  return runtime.outbox.define<Mail>('notice', async (mail) => {
    if ((await take(`${mail.to} ${english(mail.subject)}`)) > 0) return;
    await runtime.sendMail(runtime.db, {
      footer: 'If this was not you, tell your admin at once.',
      urgent: true,
      ...mail,
    });
  });
}
