import { keyedHash } from '@muster/service-kit/crypto';
import { identifierKey } from '../../directory/identifiers.ts';
import type { Runtime } from '../../runtime.ts';

export interface Account {
  id: string;
  hash: string | null;
  active: boolean;
}

/**
 * Gives the account that an identifier names, and the hash to check a password against. Imported
 * hashes take other times than ours, so an unknown identifier borrows the hash of one person, always
 * the same: it then answers as slowly as some real account does.
 */
export type LookUp = (identifier: string) => Promise<{ account?: Account; hash: string | null }>;

// All three parts run for every identifier. Ids are random, so any 128 bits pick a person.
const OWN_OR_BORROWED = `
  SELECT 1 AS choice, p.id, p.password_hash AS hash, p.active
    FROM identifiers i JOIN people p ON p.id = i.person_id WHERE i.value = $1
  UNION ALL (SELECT 2, id, password_hash, active FROM people WHERE id >= $2::uuid ORDER BY id LIMIT 1)
  UNION ALL (SELECT 3, id, password_hash, active FROM people ORDER BY id LIMIT 1)
  ORDER BY choice LIMIT 1`;

export async function openLookUp({ db, dataKey }: Runtime): Promise<LookUp> {
  const key = await dataKey('borrowed-hashes');
  return async (identifier) => {
    const value = identifierKey(identifier);
    const place = Buffer.from(keyedHash(key, value), 'base64url').toString('hex', 0, 16);
    const [row] = await db.query<Account & { choice: number }>(OWN_OR_BORROWED, [value, place]);
    return row?.choice === 1 ? { account: row, hash: row.hash } : { hash: row?.hash ?? null };
  };
}
