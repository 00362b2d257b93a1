import type { Tx } from '../runtime.ts';
import type { Day } from './day.ts';

/** The lines that were locked for these people in a run of months, at every site. */
export async function readFrozen(
  sql: Tx,
  ids: string[],
  firstMonth: string,
  lastMonth = '9999-12',
): Promise<Map<string, Day[]>> {
  const rows = await sql.query<{ personId: string; days: string }>(
    `SELECT person_id AS "personId", days FROM frozen_sheets
     WHERE person_id = ANY($1::uuid[]) AND month BETWEEN $2 AND $3 ORDER BY month, site_key`,
    [ids, firstMonth, lastMonth],
  );
  const lines = new Map<string, Day[]>();
  for (const { personId, days } of rows) {
    lines.set(personId, (lines.get(personId) ?? []).concat(JSON.parse(days) as Day[]));
  }
  return lines;
}
