import { startChain } from '@muster/service-kit/chained-log';
import type { Sql } from '@muster/service-kit/database';
import type { Clock } from '@muster/service-kit/time';
import { createRowHistory, keyOf } from './history.ts';
import { readRowsAfter } from './rows.ts';
import { TRACKED_TABLES } from './tables.ts';

/** Begins the row history with every row that the database holds, as if it were inserted now. */
export async function startRowHistory(tx: Sql, secret: Buffer, clock: Clock): Promise<void> {
  const history = createRowHistory(secret);
  await startChain(tx, history.chain);
  for (const table of TRACKED_TABLES) {
    for (let last: unknown[] | undefined; ;) {
      const rows = await readRowsAfter(tx, table, last);
      if (rows.length === 0) break;
      const changes = rows.map((after) => ({
        table,
        key: keyOf(table, after),
        before: null,
        after,
      }));
      await history.append(tx, clock.now(), changes);
      last = changes.at(-1)?.key;
    }
  }
}
