import { PRIORITY, type Delivery } from '@muster/service-kit/mail';
import { SECOND } from '@muster/service-kit/time';
import type { Runtime } from '../../runtime.ts';

/** Long enough for most mail servers to answer. */
const WAIT = 2 * SECOND;

export type DeliveryTo = (personId: string) => Promise<Delivery['state']>;

/** What has become of the mail with a person's last code. Never call it inside a transaction. */
export function codeDelivery({ db, mailer }: Runtime): DeliveryTo {
  return async (personId) => {
    const last = await db.prisma.mail.findFirst({
      where: { personId, priority: PRIORITY.code },
      orderBy: { queuedAt: 'desc' },
      select: { id: true },
    });
    return last ? (await mailer.deliveryOf(last.id, WAIT)).state : 'dropped';
  };
}
