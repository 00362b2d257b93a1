import { isForeignKeyViolation } from '@muster/service-kit/database';
import { notFound } from '@muster/service-kit/http';
import { lockPeople } from '../../directory/person.ts';
import type { Person } from '../../directory/person.ts';
import type { Tx } from '../../runtime.ts';
import type { Failures } from './lock.ts';

/** Recovery codes have a count of their own, so they work while the others are locked. */
export type Counter = 'codes' | 'recovery';

export interface CodeLock extends Record<Counter, Failures> {
  alertedAt: Date | null;
}

interface Row {
  person_id: string;
  failures: number;
  quiet_since: Date | null;
  recovery_failures: number;
  recovery_quiet_since: Date | null;
  alerted_at: Date | null;
}

function toLock([row]: Row[]): CodeLock {
  return {
    codes: { count: row?.failures ?? 0, quietSince: row?.quiet_since ?? null },
    recovery: { count: row?.recovery_failures ?? 0, quietSince: row?.recovery_quiet_since ?? null },
    alertedAt: row?.alerted_at ?? null,
  };
}

export async function readCodeLock(sql: Tx, personId: string): Promise<CodeLock> {
  return toLock(await sql.query('SELECT * FROM code_locks WHERE person_id = $1::uuid', [personId]));
}

/** Until the transaction ends, no other decision about this person's codes is made anywhere. */
export async function holdCodeLock(tx: Tx, personId: string): Promise<CodeLock> {
  return toLock(
    await tx.query(
      `INSERT INTO code_locks (person_id) VALUES ($1::uuid)
       ON CONFLICT (person_id) DO UPDATE SET failures = code_locks.failures RETURNING *`,
      [personId],
    ),
  );
}

/**
 * `lockPeople` for a change that touches their factors too. Code locks come first, as they must in
 * a password reset, which learns under that lock whether it may change the person.
 * @throws ApiError 404 if one of them is deleted during the wait.
 */
export async function lockAccounts(tx: Tx, ids: string[]): Promise<Person[]> {
  await tx
    .execute(
      `INSERT INTO code_locks (person_id) SELECT id FROM people WHERE id = ANY ($1::uuid[]) ORDER BY id
     ON CONFLICT (person_id) DO UPDATE SET failures = code_locks.failures`,
      [ids],
    )
    .catch((error: unknown) => {
      throw isForeignKeyViolation(error) ? notFound('person') : error;
    });
  return lockPeople(tx, ids);
}

/** @throws ApiError 404. */
export async function lockAccount(tx: Tx, id: string): Promise<Person> {
  const [person] = await lockAccounts(tx, [id]);
  if (!person) throw notFound('person');
  return person;
}

/** `holdCodeLock` without waiting. It passes over a lock that is held, or has never been. */
export async function holdFreeCodeLocks(
  tx: Tx,
  personIds: string[],
): Promise<Map<string, CodeLock>> {
  const rows = await tx.query<Row>(
    'SELECT * FROM code_locks WHERE person_id = ANY ($1::uuid[]) FOR NO KEY UPDATE SKIP LOCKED',
    [personIds],
  );
  return new Map(rows.map((row) => [row.person_id, toLock([row])]));
}

export async function writeCodeLock(tx: Tx, personId: string, lock: CodeLock): Promise<void> {
  const { codes, recovery, alertedAt } = lock;
  await tx.execute(
    `UPDATE code_locks SET failures = $2, quiet_since = $3, recovery_failures = $4,
                           recovery_quiet_since = $5, alerted_at = $6
     WHERE person_id = $1::uuid`,
    [personId, codes.count, codes.quietSince, recovery.count, recovery.quietSince, alertedAt],
  );
}

/** For a passkey or an admin. */
export async function clearCodeLocks(tx: Tx, personIds: string[]): Promise<void> {
  await tx.execute(
    `UPDATE code_locks SET failures = 0, quiet_since = NULL, recovery_failures = 0,
                           recovery_quiet_since = NULL
     WHERE person_id = ANY ($1::uuid[])`,
    [personIds],
  );
}
