import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { NodemailerError } from 'nodemailer';
import { HOUR, MINUTE, SECOND } from '../time/index.ts';

interface Treatment {
  /** What the fault holds up: nothing, as it is final; this mail; or every mail of its lane. */
  holds: 'nothing' | 'mail' | 'lane';
  /** The first and the longest pause before another attempt. */
  pauses?: [first: number, longest: number];
  cure: Message;
}

/** Why mail does not leave. The names are stored, and are part of the API. */
export const FAULTS = {
  'unknown-recipient': {
    holds: 'nothing',
    cure: msg`The mail server knows no such mailbox. Correct the address, or create the mailbox and send again.`,
  },
  expired: {
    holds: 'nothing',
    cure: msg`Its code or link ran out before it could leave. A new one is needed.`,
  },
  unreadable: {
    holds: 'nothing',
    cure: msg`The stored mail is damaged, and cannot be decrypted. Discard it.`,
  },
  'relay-refused': {
    holds: 'mail',
    pauses: [MINUTE, HOUR],
    cure: msg`The mail server does not relay for Muster. Put a login in SMTP_URL, or let this machine relay to outside addresses.`,
  },
  refused: {
    holds: 'mail',
    pauses: [MINUTE, HOUR],
    cure: msg`The mail server refused this message. Check the address, and show the reply to the server's admin.`,
  },
  deferred: {
    holds: 'mail',
    pauses: [5 * SECOND, 15 * MINUTE],
    cure: msg`The mail server asked for a later attempt, which Muster makes by itself.`,
  },
  unconfirmed: {
    holds: 'mail',
    pauses: [5 * SECOND, 6 * HOUR],
    cure: msg`The mail server got the whole message and did not answer, so it may arrive more than once. Ask the server's admin about slow filters. If it has arrived, discard it.`,
  },
  unreachable: {
    holds: 'lane',
    pauses: [SECOND, 30 * SECOND],
    cure: msg`Check that the mail server runs, the host and port in SMTP_URL, and the firewall between.`,
  },
  throttled: {
    holds: 'lane',
    pauses: [5 * SECOND, 10 * MINUTE],
    cure: msg`The mail server asks Muster to slow down. If that lasts, set or lower SMTP_MAILS_PER_MINUTE, and let nothing else send from this mailbox.`,
  },
  quota: {
    holds: 'lane',
    pauses: [5 * MINUTE, HOUR],
    cure: msg`The mailbox has sent all that it may in a day. Mail goes on by itself within 24 hours. Set or lower SMTP_MAILS_PER_DAY to keep some for codes.`,
  },
  'login-refused': {
    holds: 'lane',
    pauses: [MINUTE, 30 * MINUTE],
    cure: msg`Check the user and password in SMTP_URL, and that the mailbox may use SMTP AUTH. Microsoft 365 and Google Workspace want the SMTP_OAUTH_ settings, with an app that may send as this mailbox.`,
  },
  'no-token': {
    holds: 'lane',
    pauses: [15 * SECOND, 10 * MINUTE],
    cure: msg`No OAuth token was issued. Check the SMTP_OAUTH_ settings, and whether the app's secret has expired.`,
  },
  'sender-refused': {
    holds: 'lane',
    pauses: [MINUTE, 30 * MINUTE],
    cure: msg`Set MUSTER_MAIL_FROM to an address that this login may send as, and check that its mailbox is neither full nor blocked.`,
  },
  'no-tls': {
    holds: 'lane',
    pauses: [15 * SECOND, 10 * MINUTE],
    cure: msg`No encrypted connection came about, so no password or token was sent. Use smtps:// for port 465, and smtp:// for a port with STARTTLS. To sign in unencrypted, add ?requireTLS=false to SMTP_URL.`,
  },
  certificate: {
    holds: 'lane',
    pauses: [15 * SECOND, 10 * MINUTE],
    cure: msg`The mail server's certificate is not trusted. Name its issuer's certificate in SMTP_CA_FILE, use the host name that it was made for, or renew it.`,
  },
  folder: {
    holds: 'lane',
    pauses: [SECOND, 30 * SECOND],
    cure: msg`The mail folder cannot be written. Make room on its disk, and check who owns it.`,
  },
  'daily-limit': {
    holds: 'lane',
    cure: msg`The rest of SMTP_MAILS_PER_DAY is kept for more urgent mail. This mail goes on by itself within 24 hours.`,
  },
  'no-worker': {
    holds: 'lane',
    cure: msg`No process is sending mail. Start one with MUSTER_ROLE=worker or all.`,
  },
} satisfies Record<string, Treatment>;

export type Fault = keyof typeof FAULTS;

/** Its message is the server's reply, or what went wrong on the way there. It holds no secret. */
export class MailFailure extends Error {
  override name = 'MailFailure';
  readonly fault: Fault;

  constructor(fault: Fault, reply: string) {
    super(reply);
    this.fault = fault;
  }
}

/** Doubles with each failure. Someone waits for urgent mail, so its pause stays short. */
export function pauseAfter(fault: Fault, failures: number, urgent: boolean): number {
  const { pauses: [first, longest] = [0, 0] }: Treatment = FAULTS[fault];
  return Math.min(first * 2 ** Math.min(failures - 1, 20), longest, urgent ? MINUTE : Infinity);
}

function faultOfConnection({ code, command, message }: NodemailerError): Fault {
  if (/certificate|altnames/i.test(message)) return 'certificate';
  if (code === 'ETLS' || /SSL routines|STARTTLS/.test(message)) return 'no-tls';
  if (code === 'EAUTH') return 'login-refused';
  return code === 'EENVELOPE' && command === 'API' ? 'refused' : 'unreachable';
}

/**
 * Reads an SMTP reply by its enhanced status code (RFC 3463), and by its words where that is vague.
 * @param handedOver The server has had all of the message, so each attempt may deliver it (RFC 1047).
 */
export function faultOf(error: NodemailerError, handedOver = false): Fault {
  const { response = '', responseCode: basic, command = '' } = error;
  if (!basic) return handedOver ? 'unconfirmed' : faultOfConnection(error);
  const status = /^\d{3}[ -]#?([45]\.\d{1,3}\.\d{1,3})\b/.exec(response)?.[1] ?? '';
  // An address may hold any word.
  const words = response.replace(/\S+@\S+/g, '');
  const aboutThisMail = ['RCPT TO', 'DATA'].includes(command);

  if (/^5\.(4\.5|1\.90|7\.23[23])$/.test(status)) return 'quota';
  if (/SubmissionQuotaExceeded|daily .*(limit|quota)/i.test(words)) return 'quota';
  if (basic === 421) return 'throttled';
  if (command === 'STARTTLS' || /STARTTLS/.test(words)) return 'no-tls';
  if (/^5\.7\.(54|64)$/.test(status) || /\brelay(ing)?\b(?! (limit|recipient t))/i.test(words)) {
    return aboutThisMail ? 'relay-refused' : 'login-refused';
  }
  if (basic < 500) {
    const slowDown = /^4\.(3\.2|4\.[25]|7\.)/.test(status) || /relay limit/i.test(words);
    return aboutThisMail && !slowDown ? 'deferred' : 'throttled';
  }
  if (command.startsWith('AUTH') || basic === 530 || status === '5.7.57') return 'login-refused';
  if (command === 'MAIL FROM' || /^5\.(1\.[78]|2\.25\d|7\.60)$/.test(status)) {
    return 'sender-refused';
  }
  if (/\bsender\b|SendAsDenied|Submission\.Exception:Quota/i.test(words)) return 'sender-refused';
  if (!aboutThisMail) return 'unreachable';
  // A bare 550 may as well mean a relay or a spam rule, so it is not final.
  return status.startsWith('5.1.') ? 'unknown-recipient' : 'refused';
}
