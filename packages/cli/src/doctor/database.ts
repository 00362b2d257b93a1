import { existsSync } from 'node:fs';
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
