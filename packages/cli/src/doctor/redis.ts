import { createLog } from '@muster/service-kit/log';
import { connectRedis } from '@muster/service-kit/store';
import type { Config } from '../config.ts';
import { Failure } from '../failure.ts';

export async function checkRedis({ redis: address }: Config): Promise<string> {
  if (!address) return 'Not set: short-lived values stay in memory.';
  const redis = await connectRedis(address, createLog('cli', 'silent'), { commandTimeout: 5000 });
  const info = await redis.info().finally(() => redis.disconnect());
  const field = (name: string): string => new RegExp(`^${name}:(.*)`, 'm').exec(info)?.[1] ?? '';
  const version = field('redis_version');
  if (parseInt(version) < 7) throw new Failure(`Redis ${version} is too old: Muster needs 7.`);
  if (field('role') !== 'master') throw new Failure('This is a replica. Name the primary.');
  return `Version ${version}.`;
}
