import type { Actor, AuditLog } from '@muster/service-kit/audit';
import type { Group } from '../generated/prisma/client.ts';
import type { Tx } from '../runtime.ts';
import { lockDirectory } from './conflicts.ts';

// Names that differ only in letter case are one group's, or an app would admit half of its people.
// A database may still hold two such groups, so no index can enforce that: the directory's lock does.

interface Member {
  groups: string[];
}

interface Spelling {
  given: string;
  /** Null for a new group, which is spelt as it first appears. */
  id: string | null;
  name: string;
}

const namesOf = (members: Member[]): string[] => [
  ...new Set(members.flatMap(({ groups }) => groups)),
];

/** Of two stored groups that fit a name, the one with its exact spelling is meant. */
async function spellingsOf(sql: Tx, names: string[]): Promise<Spelling[]> {
  if (names.length === 0) return [];
  return sql.query<Spelling>(
    `SELECT DISTINCT ON (given) given, groups.id, coalesce(groups.name,
       first_value(given) OVER (PARTITION BY lower(given) ORDER BY place)) AS name
     FROM unnest($1::text[]) WITH ORDINALITY asked (given, place)
       LEFT JOIN groups ON lower(groups.name) = lower(given)
     ORDER BY given, groups.name = given DESC, groups.name`,
    [names],
  );
}

function respell<One extends Member>(members: One[], spellings: Spelling[]): One[] {
  const known = new Map(spellings.map(({ given, name }) => [given, name]));
  const spell = (name: string): string => known.get(name) ?? name;
  return members.map((member) => ({ ...member, groups: [...new Set(member.groups.map(spell))] }));
}

/** The stored groups, by the names as given. */
export async function findGroups(sql: Tx, names: string[]): Promise<Map<string, Group>> {
  const spellings = await spellingsOf(sql, names);
  return new Map(spellings.flatMap(({ given, id, name }) => (id ? [[given, { id, name }]] : [])));
}

/** Spells each member's groups as they are stored, or will be. */
export async function withKnownGroups<One extends Member>(sql: Tx, members: One[]): Promise<One[]> {
  return respell(members, await spellingsOf(sql, namesOf(members)));
}

/** `withKnownGroups`, and until the transaction ends nobody else can take a name that is new. */
export async function withReservedGroups<One extends Member>(
  tx: Tx,
  members: One[],
): Promise<One[]> {
  const spellings = await spellingsOf(tx, namesOf(members));
  if (spellings.every(({ id }) => id)) return respell(members, spellings);
  await lockDirectory(tx);
  return withKnownGroups(tx, members);
}

/** For members that `withReservedGroups` gave. */
export async function createMissingGroups(
  auditLog: AuditLog,
  tx: Tx,
  actor: Actor,
  members: Member[],
): Promise<void> {
  const names = namesOf(members).sort();
  if (names.length === 0) return;
  const created = await tx.query<Group>(
    'INSERT INTO groups (name) SELECT unnest($1::text[]) ON CONFLICT DO NOTHING RETURNING id, name',
    [names],
  );
  const subjects = created.map(({ id, name }) => ({ targetId: id, detail: { name } }));
  await auditLog.recordEach(tx, actor, 'group.created', subjects);
}
