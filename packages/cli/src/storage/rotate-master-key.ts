import { randomToken } from '@muster/service-kit/crypto';
import type { Config } from '../config.ts';
import { isLaunched } from '../data-folder/control.ts';
import { existingDatabases } from '../data-folder/databases.ts';
import {
  knownMasterKeys,
  readSecrets,
  requireMasterKey,
  writeSecrets,
} from '../data-folder/secrets.ts';
import { Failure } from '../failure.ts';
import { refuseWhileInUse, whileStopped } from './access.ts';
import { withDatabases } from './connect.ts';
import { openDataKeys, storeDataKeys } from './data-keys.ts';
import { refuseUnfinished } from './unfinished-restore.ts';

/** The old key is kept, so a rotation that is cut short can be run again. */
async function generateMasterKey({ dataDir }: Config, old: string): Promise<string> {
  const { oldMasterKeys = [], ...stored } = await readSecrets(dataDir);
  const masterKey = randomToken();
  await writeSecrets(dataDir, { ...stored, masterKey, oldMasterKeys: [old, ...oldMasterKeys] });
  return masterKey;
}

/** Puts the data under MUSTER_MASTER_KEY, or where that is not set, under a newly generated key. */
export async function rotateMasterKey(config: Config): Promise<void> {
  const current = await requireMasterKey(config);
  const known = await knownMasterKeys(config);
  const names = existingDatabases(config);
  if (names.length === 0) throw new Failure(`There is no database in ${config.dataDir}.`);
  if (config.masterKey) {
    if (known.length === 1) {
      throw new Failure(
        'Set MUSTER_MASTER_KEY to the new key, and MUSTER_OLD_MASTER_KEY to the one in use.',
      );
    }
    if (await isLaunched(config.dataDir)) {
      throw new Failure('Stop Muster first: it must start again with the new key.');
    }
  }

  await whileStopped(config, () =>
    withDatabases(config, names, async (databases) => {
      const opened = [];
      for (const db of databases) {
        await refuseWhileInUse(db);
        if (db.name === 'identity') await refuseUnfinished(db);
        opened.push({ db, keys: await openDataKeys(db, known) });
      }
      const next = config.masterKey ?? (await generateMasterKey(config, current));
      for (const { db, keys } of opened) await storeDataKeys(db, keys, next);
    }),
  );
}
