import type { Stage } from '@muster/service-kit/chained-log';
import { keyOf, type RowHistory } from '../row-history/history.ts';
import { readRowsAfter, ROWS_A_BATCH } from '../row-history/rows.ts';
import { TRACKED_TABLES, type TrackedTable } from '../row-history/tables.ts';
import type { Tx } from '../runtime.ts';
import { checkRows, findOverwritten, findRemoved } from './check-rows.ts';
import { SELECT_ENTRIES, type StoredEntry } from './check-rows.ts';
import type { Finding } from './finding.ts';
import { describeFaults } from './row-findings.ts';

/** Each row of a table is as its latest entry says. */
const tableStage = (history: RowHistory, table: TrackedTable): Stage<Finding, Tx> => ({
  name: table.name,
  counts: 'rows',
  async check(tx, after) {
    const rows = await readRowsAfter(tx, table, after?.split(' '));
    const findings = await describeFaults(tx, await checkRows(tx, history, table, rows));
    const last = rows[ROWS_A_BATCH - 1];
    return { checked: rows.length, findings, last: last ? keyOf(table, last).join(' ') : null };
  },
});

/** Each row's entries follow one another, and a row that they leave standing is there. */
const historyStage = (history: RowHistory): Stage<Finding, Tx> => ({
  name: 'row_history.rows',
  async check(tx, after) {
    const [end] = await tx.query<{ hash: string }>(
      `SELECT row_hash AS hash FROM row_history WHERE row_hash > $1
       ORDER BY row_hash OFFSET ${ROWS_A_BATCH} LIMIT 1`,
      [after ?? ''],
    );
    const entries = await tx.query<StoredEntry>(
      `${SELECT_ENTRIES} WHERE e.row_hash > $1 ${end ? 'AND e.row_hash <= $2' : ''}
       ORDER BY e.row_hash, e.position`,
      [after ?? '', ...(end ? [end.hash] : [])],
    );
    const faults = [...findOverwritten(entries), ...(await findRemoved(tx, history, entries))];
    return { checked: 0, findings: await describeFaults(tx, faults), last: end?.hash ?? null };
  },
});

export const rowStages = (history: RowHistory): Stage<Finding, Tx>[] => [
  ...TRACKED_TABLES.map((table) => tableStage(history, table)),
  historyStage(history),
];
