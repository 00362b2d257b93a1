/** What the sign-in page and the portal's dialog both say when they ask for a code. */
export const CODE_WORDS = {
  app: 'Type the code from your authenticator app.',
  mail: 'We will mail you a code to type here.',
  /** By what has become of the mail with the code. */
  delivery: {
    sent: (to: string): string => `We mailed a code to ${to}.`,
    waiting: (to: string): string =>
      `The code for ${to} has not left yet. Type it here when it arrives.`,
    stuck: (to: string): string =>
      `The code for ${to} has not left, because mail is not working. We keep trying. Confirm another way if you can, or tell your admin.`,
    dropped: (to: string): string =>
      `No code could be mailed to ${to}. Confirm another way if you can, or tell your admin.`,
  },
  used: 'The code that your app shows now has been used. Wait for the next one.',
  recovery:
    'Type one of the recovery codes that you saved. If your phone is lost, set up the new one under Security right after.',
  /** `ways` are the labels of the person's methods that the lock leaves open. */
  locked(howLong: string, ways: string[]): string {
    const advice = ways.join(' or ').toLowerCase() || 'ask an admin to unlock them';
    return `After too many wrong codes, your codes are locked ${howLong}. Wait, or ${advice}.`;
  },
  noRecovery: 'Lost your phone, and have no recovery code? Ask an admin for a set-up link.',
};
