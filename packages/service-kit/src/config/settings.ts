export type Environment = Record<string, string | undefined>;
export type ServiceName = 'portal' | 'idp' | 'attendance';

export interface RedisAddress {
  url: string;
  /** Where there are any, the URL's host is the name under which they know the primary. */
  sentinels: { host: string; port: number }[];
  sentinelPassword?: string | undefined;
}

/** Client credentials, unless there is a key file or a refresh token. */
export interface SmtpOAuth {
  tokenUrl?: string | undefined;
  clientId?: string | undefined;
  clientSecret?: string | undefined;
  scope?: string | undefined;
  refreshToken?: string | undefined;
  keyFile?: string | undefined;
}

/** The settings that can be read before any secret has been generated. */
export interface BaseSettings {
  production: boolean;
  role: 'all' | 'web' | 'worker';
  host: string;
  ports: Record<ServiceName, number>;
  metricsHost: string;
  metricsPorts: Record<ServiceName, number> | undefined;
  drainSeconds: number;
  dataDir: string;
  issuer: string;
  portalUrl: string;
  attendanceUrl: string;
  /** False where the organisation uses Muster only for signing in. */
  usesAttendance: boolean;
  masterKey: string | undefined;
  oldMasterKey: string | undefined;
  operatorToken: string | undefined;
  trustedProxies: string[];
  rateLimit: number;
  keyRotationDays: number;
  logLevel: string;
  totp: { algorithm: 'sha1' | 'sha256' | 'sha512'; digits: 6 | 8 };
  /** Zero keeps everything. */
  retentionYears: { audit: number; attendance: number };
  databaseUrl: string | undefined;
  attendanceDatabaseUrl: string | undefined;
  databasePool: number;
  /** The limits of bulk work. */
  bulk: { seconds: number; megabytes: number };
  redis: RedisAddress | undefined;
  redisPrefix: string;
  smtpUrl: string | undefined;
  smtpCaFile: string | undefined;
  /** Zero is no limit, and undefined leaves it to the host. */
  smtpLimits: { perMinute: number | undefined; perDay: number | undefined };
  smtpOAuth: SmtpOAuth | undefined;
  mailFrom: string;
}

export interface Settings extends BaseSettings {
  masterKey: string;
}
