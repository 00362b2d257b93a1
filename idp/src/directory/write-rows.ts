import type { Tx } from '../runtime.ts';
import { identifiersOf } from './identifiers.ts';
import type { Profile } from './person.ts';
import { searchColumns } from './search.ts';

export type PersonRow = Profile & { epoch: number };

/** A fixed number of statements for any number of people. `knownIds` are those that exist. */
export async function writeRows(
  tx: Tx,
  rows: PersonRow[],
  knownIds: string[],
  now: Date,
): Promise<void> {
  if (knownIds.length > 0) {
    // Cleared first, so that two people can swap a value in one batch.
    for (const statement of [
      'DELETE FROM identifiers WHERE person_id = ANY ($1::uuid[])',
      'DELETE FROM group_members WHERE person_id = ANY ($1::uuid[])',
      'UPDATE people SET employee_number = NULL WHERE id = ANY ($1::uuid[])',
    ]) {
      await tx.execute(statement, [knownIds]);
    }
  }
  await tx.execute(
    `INSERT INTO people (id, username, email, name, phone, employee_number, department, site,
                         manager_id, roles, active, epoch, sort_name, search_words,
                         created_at, updated_at)
     SELECT *, $2::timestamptz, $2::timestamptz FROM json_to_recordset($1::json) AS person (
       id uuid, username text, email text, name text, phone text, "employeeNumber" text,
       department text, site text, "managerId" uuid, roles text[], active boolean, epoch int,
       "sortName" text, "searchWords" text[])
     ON CONFLICT (id) DO UPDATE SET
       (username, email, name, phone, employee_number, department, site, manager_id, roles, active,
        epoch, sort_name, search_words, updated_at) =
       (excluded.username, excluded.email, excluded.name, excluded.phone, excluded.employee_number,
        excluded.department, excluded.site, excluded.manager_id, excluded.roles, excluded.active,
        excluded.epoch, excluded.sort_name, excluded.search_words, excluded.updated_at)`,
    [JSON.stringify(rows.map((row) => ({ ...row, ...searchColumns(row) }))), now],
  );
  await tx.execute(
    'INSERT INTO identifiers (person_id, value) SELECT * FROM unnest($1::uuid[], $2::text[])',
    columnsOf(rows, identifiersOf),
  );

  const [memberIds, names] = columnsOf(rows, ({ groups }) => groups);
  if (names.length === 0) return;
  await tx.execute(
    `INSERT INTO group_members (person_id, group_id)
     SELECT member.id, groups.id FROM unnest($1::uuid[], $2::text[]) AS member (id, name)
     JOIN groups USING (name)`,
    [memberIds, names],
  );
}

function columnsOf(rows: Profile[], valuesOf: (row: Profile) => string[]): [string[], string[]] {
  const pairs = rows.flatMap((row) => valuesOf(row).map((value) => ({ id: row.id, value })));
  return [pairs.map(({ id }) => id), pairs.map(({ value }) => value)];
}
