import { batched, sqlState, together } from '@muster/service-kit/database';
import { ApiError } from '@muster/service-kit/http';
import type { Proof } from '../../access/sessions/proof.ts';
import type { Tx } from '../../runtime.ts';
import type { Authenticators } from './authenticators.ts';
import { holdCodeLock, holdFreeCodeLocks, readCodeLock } from './code-locks.ts';
import { createDecider, refusalWhileLocked } from './decide.ts';
import type { Attempt, Case, DeciderParts, Outcome } from './decide.ts';
import { asRecoveryCode, hashLikeSet } from './recovery-codes.ts';

/**
 * The one judge of authenticator, mailed and recovery codes. `onAccept` runs in the transaction
 * that spends the code; if it throws, the code stays unspent.
 * @param options.shared Lets people who arrive together share that transaction. `onAccept` must then
 * write only the person's own rows, and may be run again after a rollback.
 * @throws ApiError 401 `code_wrong`, 410 `code_used` or 429 `codes_locked`.
 */
export type VerifyCode = (
  attempt: Attempt,
  onAccept: Case['onAccept'],
  options?: { shared: boolean },
) => Promise<Proof>;

/** A shared transaction was given up before its commit. */
class Undone extends Error {}

// Left to itself, PostgreSQL plans a statement with an array anew each time, at more than its cost.
const SHARING = `SELECT set_config('lock_timeout', '100ms', true),
  set_config('plan_cache_mode', 'force_generic_plan', true)`;

const LOCK_TIMEOUT = '55P03';

/** One person's refusal, or a row of theirs that is busy. */
const isExpected = (cause: unknown): boolean =>
  cause instanceof ApiError || sqlState(cause) === LOCK_TIMEOUT;

export function createVerifier(
  parts: DeciderParts & { authenticators: Authenticators },
): VerifyCode {
  const { db, clock, log, authenticators } = parts;
  const decide = createDecider(parts);

  /** Argon2id is too slow to run under a lock, and too costly to run for someone locked out. */
  async function hashIfRecovery({ person, code }: Attempt): Promise<string | undefined> {
    const recoveryCode = asRecoveryCode(code);
    if (!recoveryCode) return undefined;
    const locked = refusalWhileLocked((await readCodeLock(db, person.id)).recovery, clock.now());
    if (locked) throw locked;
    return hashLikeSet(db, person.id, recoveryCode);
  }

  // Here and below, statements run in the order given: authenticators are read under the lock.
  const alone = (attempt: Case): Promise<Outcome> =>
    db.transaction(async (tx) => {
      const { id } = attempt.person;
      const [lock, enrolled] = await together([holdCodeLock(tx, id), authenticators.of(tx, id)]);
      return decide(tx, attempt, lock, enrolled);
    });

  /** Decides one attempt of each person whose lock is free, and does not look at the other codes. */
  async function decideFree(tx: Tx, attempts: Case[]): Promise<(Outcome | undefined)[]> {
    const ids = attempts.map(({ person }) => person.id);
    const [, locks, enrolled] = await together([
      tx.execute(SHARING),
      holdFreeCodeLocks(tx, ids),
      authenticators.ofAll(tx, ids),
    ]);
    return together(
      attempts.map((attempt) => {
        const { id } = attempt.person;
        const lock = locks.get(id);
        locks.delete(id);
        const own = enrolled.filter(({ personId }) => personId === id);
        return lock && decide(tx, attempt, lock, own);
      }),
    );
  }

  // One person's fault undoes all, and each goes on alone. Nobody has had an answer by then, so a
  // guess that was judged and not counted has told nothing.
  const inCompany = batched(async (attempts: Case[]) => {
    try {
      return await db.transaction((tx) =>
        decideFree(tx, attempts).catch((cause: unknown) => {
          throw new Undone('A shared step-up was undone.', { cause });
        }),
      );
    } catch (error) {
      if (!(error instanceof Undone)) throw error;
      const { cause: err } = error;
      if (!isExpected(err)) log.warn({ err }, 'a shared step-up failed, so each goes on alone');
      return [];
    }
  }, alone);

  return async (attempt, onAccept, options) => {
    const recoveryHash = await hashIfRecovery(attempt);
    const outcome = await (options?.shared ? inCompany : alone)({
      recoveryHash,
      onAccept,
      ...attempt,
    });
    if (outcome instanceof ApiError) throw outcome;
    return outcome;
  };
}
