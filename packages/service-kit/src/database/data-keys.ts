import { StartupError } from '../config/index.ts';
import { randomToken, createSealer, deriveKey, type Sealer } from '../crypto/index.ts';
import type { Sql } from './sql.ts';

/** Follows each key, inside its encryption, once the database's logs are chained. */
const CHAINED = '.chained';

/** Seals each row of `data_keys`, with its purpose as the context. */
export function keyWrapper(masterKey: string): Sealer {
  return createSealer(deriveKey(masterKey, 'data-keys'));
}

function unwrap(wrapper: Sealer, purpose: string, wrapped = ''): string {
  const key = wrapper.open(wrapped, purpose);
  if (key) return key;
  throw new StartupError('MUSTER_MASTER_KEY is not the key that this database was set up with.');
}

/**
 * The 256-bit key for one purpose, made on first use. Data is protected by such keys, and only
 * they by the master key, so changing the master key rewrites this table and nothing else.
 */
export async function loadDataKey(sql: Sql, masterKey: string, purpose: string): Promise<Buffer> {
  const wrapper = keyWrapper(masterKey);
  await sql.execute(
    'INSERT INTO data_keys (purpose, wrapped) VALUES ($1, $2) ON CONFLICT DO NOTHING',
    [purpose, wrapper.seal(randomToken() + CHAINED, purpose)],
  );
  const [row] = await sql.query<{ wrapped: string }>(
    'SELECT wrapped FROM data_keys WHERE purpose = $1',
    [purpose],
  );
  return Buffer.from(unwrap(wrapper, purpose, row?.wrapped).replace(CHAINED, ''), 'base64url');
}

/**
 * Marks the database as chained, and says whether it was not before. Only then may its rows be
 * taken into the chains unchecked. The mark is in every data key, so that SQL cannot remove it, and
 * have altered rows taken in again, without losing all that those keys protect.
 */
export async function markAsChained(tx: Sql, masterKey: string): Promise<boolean> {
  const wrapper = keyWrapper(masterKey);
  // Replicas that start together take turns.
  await tx.execute('LOCK TABLE data_keys IN SHARE ROW EXCLUSIVE MODE');
  const rows = await tx.query<{ purpose: string; wrapped: string }>('SELECT * FROM data_keys');
  const keys = rows.map(({ purpose, wrapped }) => ({
    purpose,
    key: unwrap(wrapper, purpose, wrapped),
  }));
  if (keys.some(({ key }) => key.endsWith(CHAINED))) return false;
  for (const { purpose, key } of keys) {
    await tx.execute('UPDATE data_keys SET wrapped = $2 WHERE purpose = $1', [
      purpose,
      wrapper.seal(key + CHAINED, purpose),
    ]);
  }
  return true;
}
