import { deriveKey, keyedHash } from '@muster/service-kit/crypto';
import { addFailure, forgottenAt, refuseWhileWaiting } from '@muster/service-kit/limits';
import type { BackOffRule, Failures } from '@muster/service-kit/limits';
import type { Runtime } from '../../runtime.ts';

const MOST_COUNTS = 200_000;

/** Back-off for guesses, kept in PostgreSQL so that all replicas share it and Redis cannot lift it. */
export interface SlowDown {
  /** Says whether the key has failures. @throws ApiError 429 while it must wait. */
  check(key: string, source?: string): Promise<boolean>;
  /**
   * Checks and counts a failure in one step. Call it before judging a guess, and judge none if it
   * throws. Gives a function that takes the failure back.
   * @param source Has a count of its own for this key.
   */
  count(key: string, source?: string): Promise<() => Promise<void>>;
  clear(key: string, source?: string): Promise<void>;
  /** Of every source. */
  clearAll(key: string): Promise<void>;
}

const ROW = 'key = $1 AND source = $2';
const UNCHANGED = `${ROW} AND count = $3 AND at = $4`;
/** Every right password runs these two, and need not wait for the disk. The next commit flushes them. */
const UNFLUSHED = "set_config('synchronous_commit', 'off', true) IS NOT NULL";
const INSERT = `INSERT INTO failure_counts (key, source, count, at, expires_at)
  SELECT $1::text, $2::text, $3::float8, $4::timestamptz, $5::timestamptz WHERE ${UNFLUSHED}
  ON CONFLICT DO NOTHING`;
const CLEAR = `DELETE FROM failure_counts WHERE ${ROW} AND ${UNFLUSHED}`;

type Id = [key: string, source: string];

export function createSlowDown(
  { db, clock, settings }: Runtime,
  rule: BackOffRule & { name: string },
): SlowDown {
  let pepper: Buffer | undefined;
  function hashOf(text: string): string {
    // Not a data key: these rows are short-lived, and a new master key may as well void them.
    pepper ??= deriveKey(settings.masterKey, `failure-counts:${rule.name}`);
    return keyedHash(pepper, text);
  }
  const idOf = (key: string, source = ''): Id => [hashOf(key), source && hashOf(source)];

  async function readUnlessWaiting(id: Id): Promise<Failures | undefined> {
    const text = `SELECT count, at FROM failure_counts WHERE ${ROW}`;
    const [failures] = await db.lookUp<Failures>(text, id);
    refuseWhileWaiting(rule, failures, clock.now());
    return failures;
  }

  /** Compare-and-set. Gives 0 if the row is no longer `from`. */
  function replace(id: Id, from?: Failures, to?: Failures): Promise<number> {
    const expected = from ? [from.count, from.at] : [];
    const written = to ? [to.count, to.at, forgottenAt(rule, to)] : [];
    const update = `UPDATE failure_counts SET count = $5, at = $6, expires_at = $7 WHERE ${UNCHANGED}`;
    const change = to ? update : `DELETE FROM failure_counts WHERE ${UNCHANGED}`;
    return db.execute(from ? change : INSERT, [...id, ...expected, ...written]);
  }

  return {
    check: async (key, source) => !!(await readUnlessWaiting(idOf(key, source))),
    async count(key, source) {
      const id = idOf(key, source);
      // Most keys have no row, so the first try assumes that.
      for (let before: Failures | undefined; ; before = await readUnlessWaiting(id)) {
        const counted = addFailure(rule, before, clock.now());
        if (await replace(id, before, counted)) {
          return async () => void (await replace(id, counted, before));
        }
      }
    },
    clear: async (key, source) => void (await db.execute(CLEAR, idOf(key, source))),
    async clearAll(key) {
      await db.prisma.failureCount.deleteMany({ where: { key: hashOf(key) } });
    },
  };
}

/** Past the limit the lowest counts go, so a flood of single guesses lifts no wait. */
export async function purgeFailureCounts({ db, clock }: Runtime): Promise<void> {
  await db.prisma.failureCount.deleteMany({ where: { expiresAt: { lt: clock.now() } } });
  await db.execute(
    `DELETE FROM failure_counts WHERE (key, source) IN (
       SELECT key, source FROM failure_counts ORDER BY count DESC, at DESC OFFSET ${MOST_COUNTS})`,
  );
}
