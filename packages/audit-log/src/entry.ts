import type { AuditRow } from '@muster/service-kit/audit';
import { z } from 'zod';

export interface Vocabulary {
  /** What each action is called, as something that the actor did. */
  actions: Record<string, string>;
  /** What the keys of an entry's detail are called. Null leaves one out of the sentence. */
  details: Record<string, string | null>;
}

/** What only the service knows about its log. */
export interface AuditSource extends Vocabulary {
  /** Today's names of the people and things with these ids. `uuids` are those that can be cast. */
  namesOf(ids: { uuids: string[]; all: string[] }): Promise<Named[]>;
  /** The ids of the people whom a search means. */
  findPeople(search: string, most: number): Promise<string[]>;
  /** What else a search means. */
  findThings?(search: string): Promise<Things>;
  /** The keys of a detail that hold an id, which is shown by its name. */
  namedDetails?: string[];
  /** By the id of a row, what other rows tell about it. Shown, but no part of its `detail`. */
  impliedDetails?(rows: AuditRow[]): Promise<Map<string, object>>;
}

export interface Things {
  /** Of actors and targets. */
  ids: string[];
  /** An entry of one of these actions also matches if its detail contains one of `details`. */
  actions: string[];
  details: object[];
}

interface Named {
  id: string;
  name: string;
  /** Set where the name is that of a person who still has an account. */
  isPerson?: boolean;
}

const text = z.string().nullable();
const party = z.object({ id: text, name: z.string(), isPerson: z.boolean() });

export const entryShape = z.object({
  at: z.date(),
  action: z.string(),
  what: z.string().describe('The action in plain words.'),
  particulars: z.string().describe('The start of `detail`, in plain words.'),
  detail: z.record(z.string(), z.unknown()),
  actor: party.extend({ type: z.string() }),
  target: party.nullable(),
  address: text,
  userAgent: text,
  sessionId: text,
  acr: text,
  level: text.describe('`acr` in plain words.'),
});

export type Entry = z.infer<typeof entryShape> & { id: string };

const LEVELS = new Map([
  ['urn:muster:acr:password', 'Password'],
  ['urn:muster:acr:email', 'Mailed code'],
  ['urn:muster:acr:otp', 'Authenticator'],
  ['urn:muster:acr:passkey', 'Passkey'],
]);
const UNNAMED_ACTORS = new Map([
  ['operator', 'The operator'],
  ['system', 'Muster'],
  ['anonymous', 'Someone not signed in'],
]);
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const LONGEST_PARTICULARS = 160;

const wordsOf = (name: string): string =>
  name.replace(/(?<=[a-z])(?=[A-Z])|[._]/g, ' ').toLowerCase();
const capitalise = (words: string): string => words.charAt(0).toUpperCase() + words.slice(1);

function spell(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (value === null) return 'none';
  if (Array.isArray(value)) return value.map(spell).join(', ') || 'none';
  if (typeof value === 'string') return LEVELS.get(value) ?? value;
  if (typeof value !== 'object') return JSON.stringify(value) ?? 'none';
  if ('from' in value && 'to' in value) return `${spell(value.from)} → ${spell(value.to)}`;
  return spell(Object.entries(value).map(([key, part]) => `${wordsOf(key)} ${spell(part)}`));
}

function particularsOf(detail: AuditRow['detail'], { details }: Vocabulary): string {
  const parts = Object.entries(detail).flatMap(([key, value]) => {
    if (details[key] === null || value === null) return [];
    // The names of fields are written for programs.
    const spelt = key === 'fields' ? wordsOf(spell(value)) : spell(value);
    return `${details[key] ?? capitalise(wordsOf(key))}: ${spelt}`;
  });
  const all = [...parts.join('; ')];
  return all.slice(0, LONGEST_PARTICULARS).join('') + (all.length > LONGEST_PARTICULARS ? '…' : '');
}

/** Puts rows into words. Names are looked up now, so that the log holds none of a deleted person. */
export async function describe(source: AuditSource, rows: AuditRow[]): Promise<Entry[]> {
  const idsIn = (detail: AuditRow['detail']): [key: string, id: string][] =>
    (source.namedDetails ?? []).flatMap((key) =>
      typeof detail[key] === 'string' ? [[key, detail[key]]] : [],
    );
  const ids = rows.flatMap(({ actorId, targetId, detail }) => [
    actorId,
    targetId,
    ...idsIn(detail).map(([, id]) => id),
  ]);
  const all = [...new Set(ids)].filter((id) => id !== null);
  const found = await source.namesOf({ all, uuids: all.filter((id) => UUID.test(id)) });
  const named = new Map(found.map((each) => [each.id, each]));

  const implied = await source.impliedDetails?.(rows);

  function shownDetail({ id, detail }: Pick<AuditRow, 'id' | 'detail'>): AuditRow['detail'] {
    const names = idsIn(detail).map(([key, value]) => [key, named.get(value)?.name ?? value]);
    return { ...detail, ...implied?.get(id), ...Object.fromEntries(names) };
  }

  function partyOf(id: string | null, otherwise?: unknown): z.infer<typeof party> {
    const known = named.get(id ?? '');
    if (known) return { id, name: known.name, isPerson: !!known.isPerson };
    const gone = id && UUID.test(id) ? `Deleted (${id.slice(0, 8)})` : (id ?? 'Unknown');
    return { id, name: typeof otherwise === 'string' ? otherwise : gone, isPerson: false };
  }

  return rows.map(({ actorType, actorId, targetId, ...row }) => ({
    ...row,
    what: source.actions[row.action] ?? capitalise(wordsOf(row.action)),
    particulars: particularsOf(shownDetail(row), source),
    actor: { type: actorType, ...partyOf(actorId, UNNAMED_ACTORS.get(actorType)) },
    target: targetId === null ? null : partyOf(targetId, row.detail.name),
    level: row.acr && spell(row.acr),
  }));
}
