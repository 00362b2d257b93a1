import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createLog } from '@muster/service-kit/log';
import { checkSmtp } from '@muster/service-kit/mail';
import { connectRedis } from '@muster/service-kit/store';
import type { Config } from '../config.ts';
import { folderOf, serverUrlOf } from '../data-folder/databases.ts';
import { requireMasterKey } from '../data-folder/secrets.ts';
import { Failure } from '../failure.ts';
import type { DatabaseName } from '../services.ts';
import { connectDatabase } from '../storage/connect.ts';
import { openDataKeys } from '../storage/data-keys.ts';
import { refuseUnfinished } from '../storage/unfinished-restore.ts';
import { skewOf, type ClockReadings } from './clock.ts';

const FACTS = `SELECT now(), pg_is_in_recovery() AS standby,
  current_setting('server_version_num')::int / 10000 AS version,
  current_setting('server_encoding') AS encoding`;

export async function checkDatabase(
  config: Config,
  name: DatabaseName,
  readings: ClockReadings,
): Promise<string> {
  if (!serverUrlOf(config, name)) {
    const folder = folderOf(config.dataDir, name);
    return existsSync(folder) ? `Embedded, in ${folder}.` : `A start will embed it, in ${folder}.`;
  }
  const db = await connectDatabase(config, name);
  try {
    const askedAt = Date.now();
    type Facts = { now: Date; standby: boolean; version: number; encoding: string };
    const { now, standby, version, encoding } = (await db.query(FACTS)).rows[0] as Facts;
    readings.set(`${name} database`, skewOf(now, askedAt));
    if (version < 15) throw new Failure(`PostgreSQL ${version} is too old: Muster needs 15.`);
    if (standby) throw new Failure('This is a read-only standby. Name the primary.');
    if (encoding !== 'UTF8') throw new Failure(`Its encoding is ${encoding}. Muster needs UTF8.`);
    if (name === 'identity') await refuseUnfinished(db);
    const keys = await openDataKeys(db, [await requireMasterKey(config)]);
    return `PostgreSQL ${version}; ${keys.size > 0 ? 'the master key fits' : 'still empty'}.`;
  } finally {
    await db.close();
  }
}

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

export async function checkMail({ smtpUrl, dataDir }: Config): Promise<string> {
  if (!smtpUrl) return `Not sent, but written to ${join(dataDir, 'mail')}.`;
  await checkSmtp(smtpUrl).catch((error: Error) => {
    throw new Failure(`Cannot use the mail server at SMTP_URL: ${error.message}`);
  });
  return `${new URL(smtpUrl).host} accepts the connection. No mail was sent.`;
}
