// An RSA key takes a third of a second to make, so the IdPs of one worker share two.
import type { Settings } from '@muster/service-kit/config';
import { createSealer, randomToken } from '@muster/service-kit/crypto';
import { applyMigrations, keyWrapper, listMigrations } from '@muster/service-kit/database';
import pg from 'pg';
import { newKey, type NewKey } from '../src/base/keys/new-keys.ts';

const MIGRATIONS = new URL('../../prisma/identity/migrations/', import.meta.url);
const PURPOSE = 'signing-keys';

const dataKey = randomToken();
let made: Promise<NewKey[]> | undefined;

/** Migrates an empty database, and stores the RS256 keys. The IdP makes the others itself. */
export async function seedSigningKeys(settings: Settings, now: Date): Promise<void> {
  const sealer = createSealer(Buffer.from(dataKey, 'base64url'));
  const keys = await (made ??= Promise.all([
    newKey(sealer, 'RS256', now, 'signs'),
    newKey(sealer, 'RS256', now, 'next'),
  ]));

  const client = new pg.Client(settings.databaseUrl);
  await client.connect();
  try {
    await client.query('BEGIN; SET LOCAL search_path = identity');
    await applyMigrations(client, 'identity', MIGRATIONS, await listMigrations(MIGRATIONS));
    await client.query('INSERT INTO data_keys (purpose, wrapped) VALUES ($1, $2)', [
      PURPOSE,
      keyWrapper(settings.masterKey).seal(dataKey, PURPOSE),
    ]);
    for (const { kid, algorithm, sealed, signsFrom } of keys) {
      await client.query(
        `INSERT INTO signing_keys (kid, algorithm, sealed, created_at, signs_from)
         VALUES ($1, $2, $3, $4, $5)`,
        [kid, algorithm, sealed, now, signsFrom && now],
      );
    }
    await client.query('COMMIT');
  } finally {
    await client.end();
  }
}
