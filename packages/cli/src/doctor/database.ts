import { existsSync } from 'node:fs';
import { requireDiskSpace } from '@muster/service-kit/database';
import { CURES } from '@muster/service-kit/outage';
import type { Config } from '../config.ts';
import { folderOf, serverUrlOf } from '../data-folder/databases.ts';
import { requireMasterKey } from '../data-folder/secrets.ts';
import { requireSpace } from '../data-folder/space.ts';
import { Failure } from '../failure.ts';
import type { DatabaseName } from '../services.ts';
import { connectDatabase } from '../storage/connect.ts';
import { openDataKeys } from '../storage/data-keys.ts';
import { refuseUnfinished } from '../storage/unfinished-restore.ts';
import { skewOf, type ClockReadings } from './clock.ts';

const FACTS = `SELECT now(), current_setting('transaction_read_only') = 'on' AS "readOnly",
  current_setting('server_version_num')::int / 10000 AS version,
  current_setting('server_encoding') AS encoding`;

export async function checkDatabase(
  config: Config,
  name: DatabaseName,
  readings: ClockReadings,
): Promise<string> {
  if (!serverUrlOf(config, name)) {
    const folder = folderOf(config.dataDir, name);
    const free = existsSync(config.dataDir) && (await requireSpace(config.dataDir));
    if (!existsSync(folder)) return `A start will embed it, in ${folder}.`;
    return `Embedded, in ${folder}; ${Number(free).toLocaleString('en')} MB are free.`;
  }
  const db = await connectDatabase(config, name);
  try {
    const askedAt = Date.now();
    type Facts = { now: Date; readOnly: boolean; version: number; encoding: string };
    const { now, readOnly, version, encoding } = (await db.query(FACTS)).rows[0] as Facts;
    readings.set(`${name} database`, skewOf(now, askedAt));
    if (version < 15) throw new Failure(`PostgreSQL ${version} is too old: Muster needs 15.`);
    if (readOnly) throw new Failure(CURES.database_read_only);
    if (encoding !== 'UTF8') throw new Failure(`Its encoding is ${encoding}. Muster needs UTF8.`);
    await requireDiskSpace(db).catch(() => Promise.reject(new Failure(CURES.database_disk_full)));
    if (name === 'identity') await refuseUnfinished(db);
    const keys = await openDataKeys(db, [await requireMasterKey(config)]);
    return `PostgreSQL ${version}; ${keys.size > 0 ? 'the master key fits' : 'still empty'}.`;
  } finally {
    await db.close();
  }
}
