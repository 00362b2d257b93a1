import { MINUTE, systemClock, type Clock } from '@muster/service-kit/time';
import { smtpMailbox, type SmtpMailbox } from './mailbox.ts';
import { freePorts } from './ports.ts';

type Reply = string | undefined;

/** Each rule gives a refusal, such as `550 5.1.1 Unknown`, or nothing. It may also hang. */
interface Rules {
  login?(user: string, secret: string): Reply | Promise<Reply>;
  sender?(address: string): Reply | Promise<Reply>;
  recipient?(address: string): Reply | Promise<Reply>;
}

export interface StrictSmtp extends SmtpMailbox {
  /** A test changes them as it goes. */
  rules: Rules;
  /** The password or token of each login, also of refused ones. */
  logins: string[];
  /** Whom each mail was offered for, in order, also refused ones. */
  recipients: string[];
  /** The replies by which it enforced its limits. */
  throttled: string[];
}

interface Options {
  clock?: Clock;
  /** Exchange Online's are 3 and 30. */
  limits?: { connections: number; perMinute: number };
  /** With these it offers STARTTLS. */
  tls?: { cert: string; key: string };
}

function toError(reply: Reply): Error | undefined {
  if (!reply) return undefined;
  return Object.assign(new Error(reply.slice(4)), { responseCode: parseInt(reply) });
}

/** An SMTP server on loopback that takes logins, and refuses as a hosted one does. */
export async function strictSmtp({
  clock = systemClock,
  limits,
  tls,
}: Options = {}): Promise<StrictSmtp> {
  const rules: Rules = {};
  const [logins, recipients, throttled]: [string[], string[], string[]] = [[], [], []];
  const open = new Set<string>();
  const startedAt: number[] = [];

  function overLimit(): Reply {
    if (!limits) return undefined;
    if (open.size > limits.connections) return '432 4.3.2 Concurrent connections limit exceeded';
    const now = +clock.now();
    if (startedAt.filter((at) => at > now - MINUTE).length >= limits.perMinute) {
      return '421 4.4.2 Message submission rate for this client has exceeded the configured limit';
    }
    startedAt.push(now);
    return undefined;
  }

  const mailbox = await smtpMailbox(await freePorts(), {
    ...tls,
    disabledCommands: tls ? [] : ['STARTTLS'],
    authMethods: ['PLAIN', 'XOAUTH2'],
    authOptional: true,
    allowInsecureAuth: true,
    onConnect: ({ id }, done) => (open.add(id), done()),
    onClose: ({ id }) => void open.delete(id),
    onAuth({ username = '', password, accessToken }, _session, done) {
      const secret = password ?? accessToken ?? '';
      logins.push(secret);
      void Promise.resolve(rules.login?.(username, secret)).then((reply) =>
        done(toError(reply), { user: username }),
      );
    },
    onMailFrom({ address }, _session, done) {
      const refusal = overLimit();
      if (refusal) throttled.push(refusal);
      void Promise.resolve(refusal ?? rules.sender?.(address)).then((reply) =>
        done(toError(reply)),
      );
    },
    onRcptTo({ address }, _session, done) {
      recipients.push(address);
      void Promise.resolve(rules.recipient?.(address)).then((reply) => done(toError(reply)));
    },
  });
  return { ...mailbox, rules, logins, recipients, throttled };
}
