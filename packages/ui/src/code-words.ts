import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';

/** What the sign-in page and the portal's dialog both say when they ask for a code. */
export const CODE_WORDS = {
  app: msg`Type the code from your authenticator app.`,
  mail: msg`We will mail you a code to type here.`,
  /** By what has become of the mail with the code. */
  delivery: {
    sent: (address: string): Message => msg`We mailed a code to ${address}.`,
    waiting: (address: string): Message =>
      msg`The code for ${address} has not left yet. Type it here when it arrives.`,
    stuck: (address: string): Message =>
      msg`The code for ${address} has not left, because mail is not working. We keep trying. Confirm another way if you can, or tell your admin.`,
    dropped: (address: string): Message =>
      msg`No code could be mailed to ${address}. Confirm another way if you can, or tell your admin.`,
  },
  used: msg`The code that your app shows now has been used. Wait for the next one.`,
  recovery: msg`Type one of the recovery codes that you saved. If your phone is lost, set up the new one under Security right after.`,
  /** Follows the news of a lock. `otherWay` is whether the page offers one that the lock leaves open. */
  whileLocked: (otherWay: boolean): Message =>
    otherWay ? msg`Wait, or confirm another way.` : msg`Wait, or ask an admin to unlock them.`,
  noRecovery: msg`Lost your phone, and have no recovery code? Ask an admin for a set-up link.`,
};
