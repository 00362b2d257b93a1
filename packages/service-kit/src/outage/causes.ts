import { sqlState } from '../database/errors.ts';
import { StoreUnavailable } from '../store/store.ts';

/** Why a service cannot work, with the cure. `/readyz` shows these to anyone, so they name no host. */
export const CURES = {
  database_unreachable:
    'PostgreSQL does not answer. Start it, or check the network and the database URL.',
  database_read_only:
    'PostgreSQL is read-only. Point the database URL at the primary. A hosted one also turns read-only when its storage is full.',
  database_disk_full: "The database's disk is full. Free some space, or enlarge it.",
  database_connections:
    "PostgreSQL or its pooler has no connection left. Lower MUSTER_DATABASE_POOL, or raise max_connections or PgBouncer's default_pool_size.",
  database_busy:
    'PostgreSQL answers too slowly. Look for long queries and held locks in pg_stat_activity, and check the network.',
  pooler_mode:
    "The database URL leads to a pooler in transaction or statement mode. Set PgBouncer's pool_mode to session, or use the direct URL.",
  redis_unreachable: 'Redis does not answer. Start it, or check the network and REDIS_URL.',
  redis_read_only: 'Redis is a read-only replica. Point REDIS_URL at the primary.',
  redis_full:
    "Redis is full. Raise its maxmemory, or delete Muster's keys, which hold nothing that lasts.",
  redis_cannot_save:
    'Redis refuses writes because it cannot save to its disk. Free some space, or turn saving off: Muster needs none.',
  idp_unreachable:
    'The identity provider is out of reach. Check that it is ready, and that MUSTER_ISSUER leads to it from this machine.',
};
export type Cause = keyof typeof CURES;

/** What `/readyz` answers. */
export interface Readiness {
  status: 'ok' | 'stopping' | 'unavailable';
  cause?: Cause | undefined;
  detail?: string | undefined;
}

/** These do not pass by themselves. */
export const isFull = (cause: Cause | undefined): boolean =>
  cause === 'database_disk_full' || cause === 'redis_full' || cause === 'redis_cannot_save';

export class Outage extends Error {
  override name = 'Outage';

  constructor(readonly reason: Cause) {
    super(CURES[reason]);
  }
}

const REDIS_REPLIES: [RegExp, Cause][] = [
  [/\bOOM\b/, 'redis_full'],
  [/\bMISCONF\b/, 'redis_cannot_save'],
  [/\bREADONLY\b/, 'redis_read_only'],
];

/** PostgreSQL's SQLSTATEs, Prisma's codes and those of sockets. The first that fits counts. */
const DATABASE_CODES: [RegExp, Cause][] = [
  [/^53100$/, 'database_disk_full'],
  [/^(53300|P2037)$/, 'database_connections'],
  [/^25006$/, 'database_read_only'],
  // A prepared statement is missing or there already: the session is not the one that made it.
  [/^(26000|42P05)$/, 'pooler_mode'],
  [/^P202[48]$/, 'database_busy'],
  [
    /^(ECONN\w+|E\w+UNREACH|EPIPE|ETIMEDOUT|ENOENT|ENOTFOUND|EAI_AGAIN|25P03|(08|53|57)\w{3}|P10(01|02|08|17))$/,
    'database_unreachable',
  ],
];

const DATABASE_MESSAGES: [RegExp, Cause][] = [
  // A new connection may write its catalogue cache, and reports a failure with no SQLSTATE of its own.
  [/^could not write init file/, 'database_disk_full'],
  [/no more connections allowed|^TooManyConnections$/, 'database_connections'],
  [/timeout exceeded when trying to connect/, 'database_busy'],
  [
    /Connection terminated|not queryable|Can't reach database server|Server has closed the connection|^(DatabaseNotReachable|ConnectionClosed|SocketTimeout)$/,
    'database_unreachable',
  ],
];

const lookUp = (table: [RegExp, Cause][], text = ''): Cause | undefined =>
  table.find(([pattern]) => pattern.test(text))?.[1];

/** Undefined for an error that is no outage. */
export function causeOf(error: unknown): Cause | undefined {
  if (error instanceof Outage) return error.reason;
  if (error instanceof StoreUnavailable) {
    return lookUp(REDIS_REPLIES, error.message) ?? 'redis_unreachable';
  }
  const message = error instanceof Error ? error.message : undefined;
  return lookUp(DATABASE_MESSAGES, message) ?? lookUp(DATABASE_CODES, sqlState(error));
}
