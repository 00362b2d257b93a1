import type { Sql } from './sql.ts';

export interface Transactions<Tx extends Sql = Sql> {
  transaction<Result>(work: (tx: Tx) => Promise<Result>): Promise<Result>;
}

/** Runs reads that all see the database as of one moment. */
export const inSnapshot = <Tx extends Sql, Result>(
  db: Transactions<Tx>,
  read: (tx: Tx) => Promise<Result>,
): Promise<Result> =>
  db.transaction(async (tx) => {
    await tx.execute('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY');
    return read(tx);
  });
