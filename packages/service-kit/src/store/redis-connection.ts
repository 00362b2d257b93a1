import type { Redis, RedisOptions } from 'ioredis';
import { StartupError, type RedisAddress } from '../config/index.ts';
import type { Log } from '../log/index.ts';
import { explainConnectionError, type Advice } from '../outage/index.ts';
import { SECOND } from '../time/index.ts';
import { tlsOptionsOf } from './redis-tls.ts';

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

function addressOptions(address: RedisAddress): RedisOptions {
  const { url, sentinels, sentinelPassword } = address;
  const tls = tlsOptionsOf(address);
  if (sentinels.length === 0) return { tls };
  return {
    name: new URL(url).hostname,
    sentinels,
    sentinelPassword,
    sentinelCommandTimeout: 5 * SECOND,
    sentinelReconnectStrategy: pauseBefore,
    // Hears of a failover from the sentinels, since the old primary may never hang up.
    failoverDetector: true,
    ...(tls && { enableTLSForSentinelMode: true, tls, sentinelTLS: tls }),
  };
}

const ADVICE: Advice = [
  [/NOAUTH|WRONGPASS/, 'Check the password in the URL, and percent-encode any of @ : / ? # %.'],
  [/^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN)/, 'Start Redis, or check the host and port.'],
  // A server that expects the other protocol hangs up, or waits.
  [/./, 'Check the host and port, and use rediss:// exactly where the server has TLS.'],
];

function unreachable({ sentinels }: RedisAddress, error: unknown): StartupError {
  const where = sentinels.length > 0 ? 'through REDIS_SENTINELS' : 'at REDIS_URL';
  return new StartupError(`Cannot reach Redis ${where}: ${explainConnectionError(error, ADVICE)}`);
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
  let options: RedisOptions;
  try {
    options = addressOptions(address);
  } catch (error) {
    throw unreachable(address, error);
  }
  const redis = new Redis(address.url, {
    ...retryOptions,
    ...options,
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
    throw unreachable(address, outage ?? error);
  }
  started = true;
  return redis;
}
