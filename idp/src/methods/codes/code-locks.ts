import { msg } from '@muster/i18n/macro';
import { isForeignKeyViolation } from '@muster/service-kit/database';
import { notFound } from '@muster/service-kit/http';
import { lockPeople, waitForPeople, type Person } from '../../directory/person.ts';
import type { Tx } from '../../runtime.ts';
import { lockedUntil, type Failures } from './lockout.ts';

/** Recovery codes have a count of their own, so they work while the others are locked. */
export type Counter = 'codes' | 'recovery';

export interface CodeLock extends Record<Counter, Failures> {
  alertedAt: Date | null;
}

interface Row {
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

/** The end of a lockout after wrong codes. Recovery codes work meanwhile. */
export async function codesLockedUntil(tx: Tx, personId: string, now: Date): Promise<Date | null> {
  return lockedUntil((await readCodeLock(tx, personId)).codes, now) ?? null;
}

/** Until the transaction ends, no other decision about this person's codes is made anywhere. */
export async function acquireCodeLock(tx: Tx, personId: string): Promise<CodeLock> {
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
  // To wait for an import while holding the code locks would keep these people from stepping up.
  await waitForPeople(tx, ids);
  await tx
    .execute(
      `INSERT INTO code_locks (person_id) SELECT id FROM people WHERE id = ANY ($1::uuid[]) ORDER BY id
     ON CONFLICT (person_id) DO UPDATE SET failures = code_locks.failures`,
      [ids],
    )
    .catch((error: unknown) => {
      throw isForeignKeyViolation(error) ? notFound(msg`There is no such person.`) : error;
    });
  return lockPeople(tx, ids);
}

/** @throws ApiError 404. */
export async function lockAccount(tx: Tx, id: string): Promise<Person> {
  const [person] = await lockAccounts(tx, [id]);
  if (!person) throw notFound(msg`There is no such person.`);
  return person;
}

export async function writeCodeLock(tx: Tx, personId: string, lock: CodeLock): Promise<void> {
  const { codes, recovery, alertedAt } = lock;
  const data = {
    failures: codes.count,
    quietSince: codes.quietSince,
    recoveryFailures: recovery.count,
    recoveryQuietSince: recovery.quietSince,
    alertedAt,
  };
  await tx.prisma.codeLock.update({ where: { personId }, data });
}

/** Forgets the wrong codes, and ends a lockout. */
export async function clearCodeLocks(tx: Tx, personIds: string[]): Promise<void> {
  await tx.prisma.codeLock.updateMany({
    where: { personId: { in: personIds } },
    data: { failures: 0, quietSince: null, recoveryFailures: 0, recoveryQuietSince: null },
  });
}
