import { type Bind, escapeLike } from '@muster/service-kit/database';
import type { Tx } from '../runtime.ts';

/** More matches than this are common enough for a scan of any list to find them soon. */
const MOST_LOOKED_UP = 200;
const SHORTEST_INDEXED = 3;

/** Writes an SQL test of the row `p` of people, and binds its values. */
export type PersonTest = (bind: Bind) => string;

const contains = (pattern: string): string =>
  `(p.name ILIKE ${pattern} OR p.employee_number ILIKE ${pattern})`;

/** Whether a name or employee number holds the text. Rare matches come from the index. */
export async function searchPeople(sql: Tx, text: string): Promise<PersonTest> {
  const pattern = `%${escapeLike(text)}%`;
  const scan: PersonTest = (bind) => contains(bind(pattern));
  if ([...text].length < SHORTEST_INDEXED) return scan;
  const found = await sql.query<{ id: string }>(
    `SELECT id FROM people p
     WHERE trigrams_of(name || ' ' || coalesce(employee_number, '')) @> trigrams_of($1)
       AND ${contains('$2')} LIMIT ${MOST_LOOKED_UP + 1}`,
    [text, pattern],
  );
  if (found.length > MOST_LOOKED_UP) return scan;
  return (bind) => `p.id = ANY (${bind(found.map(({ id }) => id))}::uuid[])`;
}
