import { resolve } from 'node:path';
import { fromZod } from '@muster/i18n';
import { english } from '@muster/i18n/english';
import { environmentSchema } from './environment.ts';
import { checkProduction } from './production.ts';
import type { BaseSettings, Environment, ServiceName, Settings } from './settings.ts';
import { readSmtpOAuth } from './smtp.ts';
import { StartupError } from './startup-error.ts';

function portsFrom(first: number): Record<ServiceName, number> {
  return { portal: first, idp: first + 1, attendance: first + 2 };
}

/** @throws StartupError naming the first bad variable, never its value. */
export function loadBaseSettings(environment: Environment): BaseSettings {
  // Compose files and unit files often set a variable to nothing, or end it with a CR.
  const given = Object.entries(environment)
    .map(([name, value]) => [name, value?.trim()])
    .filter(([, value]) => value);
  const { data: env, error } = environmentSchema.safeParse(Object.fromEntries(given));
  if (error) {
    const [issue] = error.issues;
    throw new StartupError(`${String(issue?.path[0])} ${english(fromZod(issue))}.`);
  }
  const { REDIS_URL: url, REDIS_SENTINELS: sentinels } = env;
  if (sentinels.length > 0 && !url) {
    throw new StartupError("REDIS_SENTINELS needs REDIS_URL, with the primary's name as its host.");
  }
  const ports = portsFrom(env.MUSTER_PORT);
  const issuer = env.MUSTER_ISSUER ?? `http://localhost:${ports.idp}`;
  return {
    production: (env.MUSTER_ENV ?? environment.NODE_ENV) === 'production',
    role: env.MUSTER_ROLE,
    host: env.MUSTER_HOST,
    ports,
    metricsHost: env.MUSTER_METRICS_HOST,
    metricsPorts: env.MUSTER_METRICS_PORT ? portsFrom(env.MUSTER_METRICS_PORT) : undefined,
    drainSeconds: env.MUSTER_DRAIN_SECONDS,
    dataDir: resolve(env.MUSTER_DATA_DIR),
    issuer,
    portalUrl: env.MUSTER_PORTAL_URL ?? `http://localhost:${ports.portal}`,
    attendanceUrl: env.MUSTER_ATTENDANCE_URL ?? `http://localhost:${ports.attendance}`,
    usesAttendance: env.MUSTER_ATTENDANCE === 'on',
    masterKey: env.MUSTER_MASTER_KEY,
    oldMasterKey: env.MUSTER_OLD_MASTER_KEY,
    operatorToken: env.MUSTER_OPERATOR_TOKEN,
    trustedProxies: env.MUSTER_TRUSTED_PROXIES,
    rateLimit: env.MUSTER_RATE_LIMIT,
    logLevel: env.MUSTER_LOG_LEVEL,
    totp: { algorithm: env.MUSTER_TOTP_ALGORITHM, digits: env.MUSTER_TOTP_DIGITS === '8' ? 8 : 6 },
    keyRotationDays: env.MUSTER_KEY_ROTATION_DAYS,
    retentionYears: {
      audit: env.MUSTER_AUDIT_RETENTION_YEARS,
      attendance: env.MUSTER_ATTENDANCE_RETENTION_YEARS,
    },
    databaseUrl: env.DATABASE_URL,
    attendanceDatabaseUrl: env.ATTENDANCE_DATABASE_URL ?? env.DATABASE_URL,
    databasePool: env.MUSTER_DATABASE_POOL,
    bulk: { seconds: env.MUSTER_BULK_SECONDS, megabytes: env.MUSTER_BULK_MEMORY_MB },
    redis: url ? { url, sentinels, sentinelPassword: env.REDIS_SENTINEL_PASSWORD } : undefined,
    redisPrefix: env.MUSTER_REDIS_PREFIX,
    smtpUrl: env.SMTP_URL,
    smtpCaFile: env.SMTP_CA_FILE,
    smtpLimits: { perMinute: env.SMTP_MAILS_PER_MINUTE, perDay: env.SMTP_MAILS_PER_DAY },
    smtpOAuth: readSmtpOAuth(env),
    mailFrom: env.MUSTER_MAIL_FROM ?? `Muster <muster@${new URL(issuer).hostname}>`,
  };
}

/** The settings of a service, which cannot run without the master key. */
export function loadSettings(environment: Environment, service?: ServiceName): Settings {
  const settings = loadBaseSettings(environment);
  checkProduction(settings, service ? [service] : []);
  return { ...settings, masterKey: required('MUSTER_MASTER_KEY', settings.masterKey) };
}

export function required(name: string, value: string | undefined): string {
  if (value === undefined) throw new StartupError(`${name} is not set.`);
  return value;
}
