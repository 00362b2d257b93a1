import type { Redis, RedisOptions } from 'ioredis';
import { StartupError, type RedisAddress } from '../config/index.ts';
import type { Log } from '../log/index.ts';
import { SECOND } from '../time/index.ts';

type RetryOptions = Pick<
  RedisOptions,
  | 'enableAutoPipelining'
  | 'enableOfflineQueue'
  | 'commandTimeout'
  | 'socketTimeout'
  | 'maxRetriesPerRequest'
>;

/** While Redis is away a command fails at once, and a connection that stays silent is replaced. */
export const FAIL_FAST: RetryOptions = {
  enableOfflineQueue: false,
  commandTimeout: 5 * SECOND,
  socketTimeout: 15 * SECOND,
  maxRetriesPerRequest: 0,
};

const pauseBefore = (attempt: number): number => Math.min(attempt * 100, SECOND);

function sentinelOptions({ url, sentinels, sentinelPassword }: RedisAddress): RedisOptions {
  if (sentinels.length === 0) return {};
  const { hostname, protocol } = new URL(url);
  return {
    name: hostname,
    sentinels,
    sentinelPassword,
    sentinelCommandTimeout: 5 * SECOND,
    sentinelReconnectStrategy: pauseBefore,
    // Hears of a failover from the sentinels, since the old primary may never hang up.
    failoverDetector: true,
    ...(protocol === 'rediss:' && { enableTLSForSentinelMode: true, tls: {}, sentinelTLS: {} }),
  };
}

/** A connection that must succeed now, and afterwards finds the primary again by itself. */
export async function connectRedis(
  address: RedisAddress,
  log: Log,
  retryOptions: RetryOptions,
): Promise<Redis> {
  const { Redis } = await import('ioredis');
  let outage: Error | undefined;
  let started = false;
  const redis = new Redis(address.url, {
    ...retryOptions,
    ...sentinelOptions(address),
    lazyConnect: true,
    retryStrategy: pauseBefore,
    sentinelRetryStrategy: (attempt) => (started || attempt < 3 ? pauseBefore(attempt) : null),
    reconnectOnError: ({ message }) => message.includes('READONLY'),
  });
  redis.on('ready', () => (outage = undefined));
  redis.on('error', (err: Error) => {
    if (started && !outage) log.warn({ err }, 'lost the connection to Redis');
    outage ??= err;
  });
  try {
    await redis.connect();
  } catch (error) {
    redis.disconnect();
    const { message, code } = (outage ?? error) as NodeJS.ErrnoException;
    const where = address.sentinels.length > 0 ? 'through REDIS_SENTINELS' : 'at REDIS_URL';
    throw new StartupError(`Cannot reach Redis ${where}: ${message || code}.`);
  }
  started = true;
  return redis;
}
