import { msg } from '@muster/i18n/macro';
import type { Actor, AuditLog } from '@muster/service-kit/audit';
import { refuseField } from '@muster/service-kit/http';
import { isLegible } from '@muster/tables/read';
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

/** The stored groups, by the names as given. */
export async function findGroups(sql: Tx, names: string[]): Promise<Map<string, Group>> {
  const spellings = await spellingsOf(sql, names);
  return new Map(spellings.flatMap(({ given, id, name }) => (id ? [[given, { id, name }]] : [])));
}

/** Spells each member's groups as they are stored, or will be. */
export async function withKnownGroups<One extends Member>(sql: Tx, members: One[]): Promise<One[]> {
  const spellings = await spellingsOf(sql, namesOf(members));
  const known = new Map(spellings.map(({ given, name }) => [given, name]));
  const spell = (name: string): string => known.get(name) ?? name;
  return members.map((member) => ({ ...member, groups: [...new Set(member.groups.map(spell))] }));
}

/** Gives the members once `wait` is over, following the groups that were renamed or deleted during it. */
export async function followingGroups<One extends Member>(
  tx: Tx,
  members: One[],
  wait: () => Promise<unknown>,
): Promise<One[]> {
  const known = await findGroups(tx, namesOf(members));
  await wait();
  const ids = [...known.values()].map(({ id }) => id);
  const now = await tx.query<Group>('SELECT id, name FROM groups WHERE id = ANY ($1::uuid[])', [
    ids,
  ]);
  const nameById = new Map(now.map(({ id, name }) => [id, name]));
  const follow = (name: string): string | never[] => {
    const group = known.get(name);
    return group ? (nameById.get(group.id) ?? []) : name;
  };
  return members.map((member) => ({ ...member, groups: member.groups.flatMap(follow) }));
}

/** Until the transaction ends, nobody else can take a name that is new. */
async function reservedSpellingsOf(tx: Tx, names: string[]): Promise<Spelling[]> {
  const spellings = await spellingsOf(tx, names);
  if (spellings.every(({ id }) => id)) return spellings;
  await lockDirectory(tx);
  const known = spellings.filter(({ id }) => id);
  const knownNames = new Set(known.map(({ given }) => given));
  const unknown = names.filter((name) => !knownNames.has(name));
  return [...known, ...(await spellingsOf(tx, unknown))];
}

/**
 * `withKnownGroups` for a change, and until the transaction ends none of these groups is renamed or
 * deleted. A group is followed by its id, so one that was renamed during the wait has its new name,
 * and one that was deleted is left out. Take the directory's lock first, if at all.
 */
export async function withReservedGroups<One extends Member>(
  tx: Tx,
  changes: { before?: (Member & { groupIds: string[] }) | undefined; after: One }[],
): Promise<One[]> {
  const joined = changes.map(({ before, after }) => ({
    groups: after.groups.filter((name) => !before?.groups.includes(name)),
  }));
  const spellings = await reservedSpellingsOf(tx, namesOf(joined));
  const ids = new Set([
    ...spellings.flatMap(({ id }) => id ?? []),
    ...changes.flatMap(({ before }) => before?.groupIds ?? []),
  ]);
  const lock = 'SELECT id, name FROM groups WHERE id = ANY ($1::uuid[]) ORDER BY id FOR KEY SHARE';
  const locked = ids.size > 0 ? await tx.query<Group>(lock, [[...ids]]) : [];
  const nameById = new Map(locked.map(({ id, name }) => [id, name]));
  const byGiven = new Map(spellings.map((spelling) => [spelling.given, spelling]));

  return changes.map(({ before, after }) => {
    const groups = after.groups.flatMap((given) => {
      const id = before?.groupIds[before.groups.indexOf(given)] ?? byGiven.get(given)?.id;
      return (id ? nameById.get(id) : byGiven.get(given)?.name) ?? [];
    });
    return { ...after, groups: [...new Set(groups)] };
  });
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
  if (!created.every(({ name }) => isLegible(name))) {
    throw refuseField(
      '/groups',
      'invalid_request',
      msg`A group's name is one line of visible text.`,
    );
  }
  const subjects = created.map(({ id, name }) => ({ targetId: id, detail: { name } }));
  await auditLog.recordEach(tx, actor, 'group.created', subjects);
}
