import type { Sql } from '@muster/service-kit/database';

/** Names that differ only in letter case are one group's, or an app would admit half of its people. */
export async function withKnownGroups<Member extends { groups: string[] }>(
  sql: Sql,
  members: Member[],
): Promise<Member[]> {
  const names = [...new Set(members.flatMap(({ groups }) => groups))];
  if (names.length === 0) return members;
  // A new group is spelt as it first appears.
  const rows = await sql.query<{ given: string; name: string }>(
    `SELECT given, coalesce(groups.name,
       first_value(given) OVER (PARTITION BY lower(given) ORDER BY place)) AS name
     FROM unnest($1::text[]) WITH ORDINALITY asked (given, place)
       LEFT JOIN groups ON lower(groups.name) = lower(given)`,
    [names],
  );
  const known = new Map(rows.map(({ given, name }) => [given, name]));
  const spell = (name: string): string => known.get(name) ?? name;
  return members.map((member) => ({ ...member, groups: [...new Set(member.groups.map(spell))] }));
}

export async function isGroupNameTaken(sql: Sql, name: string, ownId?: string): Promise<boolean> {
  const others =
    'SELECT FROM groups WHERE lower(name) = lower($1) AND id IS DISTINCT FROM $2::uuid';
  return (await sql.execute(others, [name, ownId ?? null])) > 0;
}
