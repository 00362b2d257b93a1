import proxyAddr from 'proxy-addr';
import { z } from 'zod';

// `takes` words a format for docs/settings.md. Ranges and choices are read from the schemas.

function urlOf(...schemes: string[]): z.ZodString {
  const starts = schemes.map((scheme) => `${scheme}//`);
  return z
    .string()
    .refine((value) => URL.canParse(value) && schemes.includes(new URL(value).protocol), {
      error: `must be a URL that starts with ${starts.join(' or ')}`,
      abort: true,
    })
    .meta({ takes: `a URL: \`${starts.join('` or `')}\`` });
}

function wholeNumber(least: number, most: number): z.ZodCoercedNumber {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce.number({ error }).int({ error }).min(least, { error }).max(most, { error });
}

function areAddresses(list: string[]): boolean {
  try {
    proxyAddr.compile(list);
    return true;
  } catch {
    return false;
  }
}

const origin = urlOf('http:', 'https:')
  .refine((value) => new URL(value).href === `${new URL(value).origin}/`, 'must have no path')
  .transform((value) => new URL(value).origin)
  .meta({ takes: 'an HTTP(S) URL with no path' });
const list = z.string().transform((value) => value.split(/[\s,]+/).filter(Boolean));
const HOST_AND_PORT = /^(?:([\w.-]+)|\[([\da-f:]+)\])(?::(\d{1,5}))?$/i;
const sentinels = list
  .transform((entries) =>
    entries.map((entry) => {
      const [, name, ipv6, port = 26_379] = HOST_AND_PORT.exec(entry) ?? [];
      return { host: name ?? ipv6 ?? '', port: Number(port) };
    }),
  )
  .refine(
    (all) => all.every(({ host, port }) => host && port > 0 && port < 65_536),
    'must list host:port pairs, separated by commas',
  )
  .meta({ takes: '`host:port`, with commas between' });
const postgresUrl = urlOf('postgres:', 'postgresql:');
const secret = z
  .string()
  .min(32, 'must have at least 32 characters')
  .meta({ takes: '32 characters or more' });

const anyText = z.string().meta({ takes: 'any text' });
const path = z.string().meta({ takes: 'a path' });
const mailLimit = wholeNumber(0, 1_000_000).refine(
  (limit) => limit === 0 || limit >= 10,
  'must be at least 10, or 0 for no limit',
);

/** Every setting, by its environment variable. */
export const environmentSchema = z.object({
  MUSTER_ENV: z
    .enum(['production', 'trial'], { error: 'must be production or trial' })
    .optional()
    .describe('`production` refuses unsafe settings. By default it follows `NODE_ENV`.'),
  MUSTER_ROLE: z
    .enum(['all', 'web', 'worker'], { error: 'must be all, web or worker' })
    .default('all')
    .describe('`web` runs no jobs. `worker` runs jobs, and answers only health checks.'),
  MUSTER_PORT: wholeNumber(1, 65533)
    .default(3000)
    .describe("The portal's port. The IdP takes the next, the attendance service the one after."),
  MUSTER_HOST: z
    .string()
    .meta({ takes: 'an IP address' })
    .default('127.0.0.1')
    .describe('The address to listen on.'),
  MUSTER_METRICS_PORT: wholeNumber(1, 65533)
    .optional()
    .describe('Turns on Prometheus metrics: on this port and the next two, as with `MUSTER_PORT`.'),
  MUSTER_METRICS_HOST: z
    .string()
    .meta({ takes: 'an IP address' })
    .default('127.0.0.1')
    .describe('The address for metrics. They ask for no credential.'),
  MUSTER_DRAIN_SECONDS: wholeNumber(0, 20)
    .default(0)
    .describe('How long a stopping service goes on answering, while `/readyz` says 503.'),
  MUSTER_DATA_DIR: path
    .default('.muster')
    .describe('Holds embedded databases, generated secrets and, without SMTP, mail.'),
  MUSTER_ISSUER: origin.optional().describe("The IdP's public URL."),
  MUSTER_PORTAL_URL: origin.optional().describe("The portal's public URL."),
  MUSTER_ATTENDANCE_URL: origin.optional().describe("The attendance service's URL."),
  MUSTER_ATTENDANCE: z
    .enum(['on', 'off'], { error: 'must be on or off' })
    .default('on')
    .describe('With `off`, the portal has no attendance pages, and never calls that service.'),
  MUSTER_MASTER_KEY: secret.optional().describe('Encrypts secrets at rest. Back it up.'),
  MUSTER_OLD_MASTER_KEY: secret
    .optional()
    .describe('An earlier master key, for `muster restore` and `muster rotate-master-key`.'),
  MUSTER_OPERATOR_TOKEN: secret.optional().describe('Authenticates the `muster` command.'),
  MUSTER_TRUSTED_PROXIES: list
    .refine(areAddresses, 'must list IP addresses or CIDR ranges, separated by commas')
    .meta({ takes: 'IP addresses or CIDR ranges, with commas between' })
    .default([])
    .describe('Proxies whose X-Forwarded-For header counts.'),
  MUSTER_RATE_LIMIT: wholeNumber(1, 100_000_000)
    .default(6000)
    .describe('API requests a minute that one caller may send to one replica.'),
  MUSTER_LOG_LEVEL: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'], {
      error: 'must be debug, info, warn, error or silent',
    })
    .default('info')
    .describe('At `info`, each request is logged.'),
  MUSTER_TOTP_ALGORITHM: z
    .enum(['sha1', 'sha256', 'sha512'], { error: 'must be sha1, sha256 or sha512' })
    .default('sha1')
    .describe('For authenticators enrolled from now on. Many apps know only `sha1`.'),
  MUSTER_TOTP_DIGITS: z
    .enum(['6', '8'], { error: 'must be 6 or 8' })
    .default('6')
    .describe('For authenticators enrolled from now on.'),
  MUSTER_KEY_ROTATION_DAYS: wholeNumber(1, 3650)
    .default(90)
    .describe('How long a signing key signs before the next takes over.'),
  MUSTER_AUDIT_RETENTION_YEARS: wholeNumber(0, 100)
    .default(4)
    .describe('Older entries of the audit logs are deleted. With 0, none is.'),
  MUSTER_ATTENDANCE_RETENTION_YEARS: wholeNumber(0, 100)
    .default(4)
    .describe('Older punches, leave and locked months are deleted. With 0, none is.'),
  DATABASE_URL: postgresUrl.optional().describe('PostgreSQL 15 or later.'),
  ATTENDANCE_DATABASE_URL: postgresUrl
    .optional()
    .describe('A database for the attendance service alone.'),
  MUSTER_DATABASE_POOL: wholeNumber(1, 500)
    .default(6)
    .describe(
      'For each process, which opens [three more](production.md#connections-and-pgbouncer).',
    ),
  MUSTER_BULK_SECONDS: wholeNumber(1, 86_400)
    .default(1800)
    .describe('How long an import, an export or other bulk work may run.'),
  MUSTER_BULK_MEMORY_MB: wholeNumber(256, 65_536)
    .default(2048)
    .describe('The most memory for a process of bulk work. A service runs up to two.'),
  REDIS_URL: urlOf('redis:', 'rediss:').optional().describe('Redis 7 or later, or Valkey.'),
  REDIS_SENTINELS: sentinels
    .default([])
    .describe("Redis Sentinels. The host in `REDIS_URL` is then the primary's name."),
  REDIS_SENTINEL_PASSWORD: anyText.optional().describe('Where the sentinels ask for one.'),
  MUSTER_REDIS_PREFIX: z
    .string()
    .regex(/^[\w.:-]+$/, 'may hold only letters, digits and . : _ -')
    .meta({ takes: 'letters, digits and `.:_-`' })
    .default('muster')
    .describe('Starts every Redis key.'),
  SMTP_URL: urlOf('smtp:', 'smtps:').optional().describe('The [mail server](mail.md).'),
  SMTP_CA_FILE: path.optional().describe("The PEM certificate of the mail server's private CA."),
  SMTP_MAILS_PER_MINUTE: mailLimit
    .optional()
    .describe('For all services together; 0 is no limit. [The default](mail.md#pace) is by host.'),
  SMTP_MAILS_PER_DAY: mailLimit.optional().describe('The same, for any 24 hours.'),
  SMTP_OAUTH_TOKEN_URL: urlOf('https:', 'http:')
    .optional()
    .describe("Issues tokens for mail. With a key file or refresh token, Google's by default."),
  SMTP_OAUTH_CLIENT_ID: anyText.optional().describe('The app that may send mail.'),
  SMTP_OAUTH_CLIENT_SECRET: anyText.optional().describe("That app's secret."),
  SMTP_OAUTH_SCOPE: anyText.optional().describe("By default that of Microsoft's or Google's SMTP."),
  SMTP_OAUTH_REFRESH_TOKEN: anyText.optional().describe('Used instead of client credentials.'),
  SMTP_OAUTH_KEY_FILE: path.optional().describe("A Google service account's JSON key."),
  MUSTER_MAIL_FROM: z
    .string()
    .regex(/^[^\r\n]+@[^\r\n]+$/, 'must be a mail address')
    .meta({ takes: '`address` or `Name <address>`' })
    .optional()
    .describe("The sender of mail; by default `muster@` and the issuer's host."),
});
