import { hashToken } from '@muster/service-kit/crypto';
import type { WordedMail } from '@muster/service-kit/mail';
import type { Tx } from '../../runtime.ts';

/** Whether a mail's code or link has been used, replaced or withdrawn since it was queued. */
export async function isObsolete({ prisma }: Tx, mail: WordedMail, now: Date): Promise<boolean> {
  const { to, code, action, expiresAt } = mail;
  if (code) {
    // A code that is replaced has its life cut short.
    const live = { person: { email: to }, usedAt: null, expiresAt: expiresAt ?? { gt: now } };
    return (await prisma.mailedCode.count({ where: live })) === 0;
  }
  const token = action && new URL(action.url).searchParams.get('token');
  if (!token) return false;
  const live = { tokenHash: hashToken(token), expiresAt: { gt: now } };
  return (await prisma.link.count({ where: live })) === 0;
}
