import { StartupError } from '../config/index.ts';
import { randomToken, createSealer, deriveKey, type Sealer } from '../crypto/index.ts';
import type { Sql } from './sql.ts';

/** Seals each row of `data_keys`, with its purpose as the context. */
export function keyWrapper(masterKey: string): Sealer {
  return createSealer(deriveKey(masterKey, 'data-keys'));
}

/**
 * The 256-bit key for one purpose, made on first use. Data is protected by such keys, and only
 * they by the master key, so changing the master key rewrites this table and nothing else.
 */
export async function loadDataKey(sql: Sql, masterKey: string, purpose: string): Promise<Buffer> {
  const wrapper = keyWrapper(masterKey);
  await sql.execute(
    'INSERT INTO data_keys (purpose, wrapped) VALUES ($1, $2) ON CONFLICT DO NOTHING',
    [purpose, wrapper.seal(randomToken(), purpose)],
  );
  const [row] = await sql.query<{ wrapped: string }>(
    'SELECT wrapped FROM data_keys WHERE purpose = $1',
    [purpose],
  );
  const key = row && wrapper.open(row.wrapped, purpose);
  if (!key) {
    throw new StartupError('MUSTER_MASTER_KEY is not the key that this database was set up with.');
  }
  return Buffer.from(key, 'base64url');
}
