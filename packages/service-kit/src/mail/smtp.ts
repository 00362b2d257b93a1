import { readFile } from 'node:fs/promises';
import { createTransport } from 'nodemailer';
import type { NodemailerError, SMTPPoolOptions, Transporter } from 'nodemailer';
import { parseConnectionUrl } from 'nodemailer/lib/shared';
import { isLoopback, type BaseSettings } from '../config/index.ts';
import { SECOND, type Clock } from '../time/index.ts';
import { faultOf, MailFailure } from './faults.ts';
import { cacheTokens } from './oauth.ts';
import { toMessage, type WordedMail } from './render.ts';
import type { Transport } from './transport.ts';

const LONGEST_REPLY = 500;

export interface SmtpTransport extends Transport {
  /**
   * Connects and signs in, but sends nothing.
   * @throws MailFailure.
   */
  verify(): Promise<void>;
}

/** A reply is logged and shown to admins, and a filter may quote what it refuses. */
function redact(reply: string, secrets: (string | undefined)[]): string {
  return secrets
    .reduce<string>((text, secret) => (secret ? text.replaceAll(secret, '…') : text), reply)
    .replace(/[\w+/=-]{43,}/g, (word) => (/\d/.test(word) ? '…' : word))
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .slice(0, LONGEST_REPLY);
}

/** A message is read only once the server has asked for it. */
function afterEachMessage(pool: Transporter, listener: () => void): Transporter {
  return pool.use('stream', ({ message }, done) => {
    message.processFunc((text) => text.once('end', listener));
    done();
  });
}

export function smtpTransport(url: string, settings: BaseSettings, clock: Clock): SmtpTransport {
  const { smtpOAuth: oauth, smtpCaFile, mailFrom } = settings;
  const { host, hostname } = new URL(url);
  const given = parseConnectionUrl(url) as SMTPPoolOptions & { auth?: Record<string, string> };
  const { user = '', pass } = given.auth ?? {};
  const tokens = oauth && cacheTokens(user, oauth, clock);
  const staysLocal = isLoopback(hostname) && !given.service && !given.proxy;

  async function readCa(file: string): Promise<Buffer> {
    return readFile(file).catch((error: Error) => {
      throw new MailFailure('certificate', `Cannot read SMTP_CA_FILE: ${error.message}`);
    });
  }

  async function open(): Promise<Transporter> {
    const provisionCallback = (
      _user: string,
      refused: boolean,
      done: (error: Error | null, token?: string) => void,
    ): void => {
      if (refused) tokens?.forget();
      tokens?.get().then((token) => done(null, token), done);
    };
    return createTransport({
      connectionTimeout: 10 * SECOND,
      greetingTimeout: 10 * SECOND,
      socketTimeout: 30 * SECOND,
      requireTLS: Boolean(given.auth) && !staysLocal && !given.ignoreTLS && !given.opportunisticTLS,
      ...given,
      ...(smtpCaFile && { tls: { ca: await readCa(smtpCaFile), ...given.tls } }),
      ...(tokens && { auth: { type: 'OAuth2', user, provisionCallback } }),
      pool: true,
      maxConnections: 1,
      maxRequeues: 1,
    });
  }

  function secretsOf(mail?: WordedMail): (string | undefined)[] {
    const ofLogin = [pass, oauth?.clientSecret, oauth?.refreshToken, tokens?.peek()];
    return [...ofLogin, mail?.code, mail?.action?.url];
  }

  function toFailure(error: NodemailerError, mail?: WordedMail, handedOver?: boolean): MailFailure {
    const fault = error instanceof MailFailure ? error.fault : faultOf(error, handedOver);
    if (fault === 'login-refused') tokens?.forget();
    const reply = error.response ?? (error.message || String(error.code));
    return new MailFailure(fault, redact(reply, secretsOf(mail)));
  }

  return {
    kind: 'smtp',
    destination: host,
    connect() {
      let pool: Transporter | undefined;
      let handedOver = false;
      return {
        async send(mail) {
          try {
            handedOver = false;
            pool ??= afterEachMessage(await open(), () => (handedOver = true));
            const { response } = await pool.sendMail(toMessage(mailFrom, mail));
            return redact(response ?? '', secretsOf(mail));
          } catch (error) {
            throw toFailure(error as NodemailerError, mail, handedOver);
          }
        },
        close: () => pool?.close(),
      };
    },
    async verify() {
      try {
        await (await open()).verify();
      } catch (error) {
        throw toFailure(error as NodemailerError);
      }
    },
  };
}
