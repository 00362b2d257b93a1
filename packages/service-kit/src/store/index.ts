import type { BaseSettings, ServiceName } from '../config/index.ts';
import type { Log } from '../log/index.ts';
import { answering } from '../outage/index.ts';
import { createMemoryStore } from './memory.ts';
import { openRedisStore } from './redis.ts';
import type { Store } from './store.ts';

export { createMemoryStore } from './memory.ts';
export { connectRedis, FAIL_FAST } from './redis-connection.ts';
export { StoreUnavailable, updateJson } from './store.ts';
export type { Store } from './store.ts';

/** It writes, because a replica and a full Redis both still read. */
export async function checkStore(store: Store): Promise<void> {
  await answering(store.set('ready', '1', 1000), 'redis_unreachable');
}

/** Redis where it is configured, else memory. Each service has keys of its own. */
export async function openStore(
  { redis, redisPrefix }: BaseSettings,
  service: ServiceName,
  log: Log,
): Promise<Store> {
  return redis ? openRedisStore(redis, `${redisPrefix}:${service}`, log) : createMemoryStore();
}
