import { createLog } from '@muster/service-kit/log';
import { causeOf, CURES } from '@muster/service-kit/outage';
import { connectRedis, StoreUnavailable } from '@muster/service-kit/store';
import type { Config } from '../config.ts';
import { Failure } from '../failure.ts';

const NEARLY_FULL = 0.9;

export async function checkRedis({ redis: address, redisPrefix }: Config): Promise<string> {
  if (!address) return 'Not set: short-lived values stay in memory.';
  const redis = await connectRedis(address, createLog('cli', 'silent'), { commandTimeout: 5000 });
  try {
    const info = await redis.info();
    const field = (name: string): string => new RegExp(`^${name}:(.*)`, 'm').exec(info)?.[1] ?? '';
    const version = field('redis_version');
    if (parseInt(version) < 7) throw new Failure(`Redis ${version} is too old: Muster needs 7.`);
    if (field('cluster_enabled') === '1') {
      throw new Failure('This is a Redis Cluster. Muster needs one primary.');
    }
    await redis.set(`${redisPrefix}:doctor`, '1', 'PX', 1000).catch(({ message }: Error) => {
      const cause = causeOf(new StoreUnavailable(message));
      throw new Failure(cause && cause !== 'redis_unreachable' ? CURES[cause] : message);
    });

    if (!Number(field('maxmemory'))) return `Version ${version}.`;
    const use = `${field('used_memory_human')} of ${field('maxmemory_human')} in use`;
    if (Number(field('used_memory')) > NEARLY_FULL * Number(field('maxmemory'))) {
      throw new Failure(`Redis is nearly full, with ${use}. Raise its maxmemory.`);
    }
    return `Version ${version}; ${use}.`;
  } finally {
    redis.disconnect();
  }
}
