import type { Redis } from 'ioredis';
import type { RedisAddress } from '../config/index.ts';
import type { Log } from '../log/index.ts';
import { connectRedis, FAIL_FAST } from './redis-connection.ts';
import { StoreUnavailable, type Store } from './store.ts';

const REPLACE_IF_EQUAL = `
  if redis.call('GET', KEYS[1]) ~= ARGV[1] then return false end
  return redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3])`;

/** Redis takes only whole numbers above zero. */
const lifetime = (ttlMs: number): number => Math.max(1, Math.ceil(ttlMs));

function unavailable(error: Error): never {
  throw new StoreUnavailable(`Redis did not answer: ${error.message}`);
}

export async function openRedisStore(
  address: RedisAddress,
  prefix: string,
  log: Log,
): Promise<Store> {
  const redis = await connectRedis(address, log, { ...FAIL_FAST, enableAutoPipelining: true });
  let subscriber: Promise<Redis> | undefined;
  const named = (key: string): string => `${prefix}:${key}`;

  return {
    get: async (key) => (await redis.get(named(key)).catch(unavailable)) ?? undefined,
    async getMany(keys) {
      if (keys.length === 0) return [];
      const values = await redis.mget(keys.map(named)).catch(unavailable);
      return values.map((value) => value ?? undefined);
    },
    async set(key, value, ttlMs) {
      await redis.set(named(key), value, 'PX', lifetime(ttlMs)).catch(unavailable);
    },
    async compareAndSet(key, expected, value, ttlMs) {
      const ttl = lifetime(ttlMs);
      const command =
        expected === undefined
          ? redis.set(named(key), value, 'PX', ttl, 'NX')
          : redis.eval(REPLACE_IF_EQUAL, 1, named(key), expected, value, ttl);
      return (await command.catch(unavailable)) === 'OK';
    },
    delete: async (key) => void (await redis.del(named(key)).catch(unavailable)),
    publish: async (channel) => void (await redis.publish(named(channel), '').catch(unavailable)),
    async subscribe(channel, listener) {
      const connection = await (subscriber ??= connectRedis(address, log, {
        maxRetriesPerRequest: null,
      }));
      connection.on('message', (name: string) => name === named(channel) && listener());
      await connection.subscribe(named(channel));
    },
    async close() {
      redis.disconnect();
      (await subscriber)?.disconnect();
    },
  };
}
