import { scimError } from './errors.ts';
import { describedBy, matches } from './match.ts';
import type { Operation } from './operations.ts';
import type { Document } from './schema.ts';
import { readSingle, readValue } from './values.ts';

const identityOf = (entry: Document): string =>
  JSON.stringify([entry.value ?? entry, entry.type]).toLowerCase();

/** RFC 7644, section 3.5.2: a new primary entry takes that place from the others. */
function withOnePrimary(entries: Document[], changed: Document[]): Document[] {
  const primary = changed.find((entry) => entry.primary === true);
  if (!primary) return entries;
  return entries.map((each) =>
    each.primary && each !== primary ? { ...each, primary: false } : each,
  );
}

function patchWholeList(entries: Document[], { op, attribute, value }: Operation): Document[] {
  const given = (readValue(attribute, value) ?? []) as Document[];
  if (op === 'replace') return given;
  // Entra ID names the members to remove in the value. Only with no value at all do all go.
  if (op === 'remove' && (value === undefined || value === null)) return [];
  const named = new Set(given.map(identityOf));
  const others = entries.filter((entry) => !named.has(identityOf(entry)));
  return op === 'remove' ? others : withOnePrimary([...others, ...given], given);
}

function patchList(entries: Document[], operation: Operation): Document[] {
  const { op, attribute, filter, part, value } = operation;
  if (!filter && !part) return patchWholeList(entries, operation);
  const isMeant = (entry: Document): boolean => !filter || matches(attribute, entry, filter);
  if (op === 'remove' && !part) return entries.filter((entry) => !isMeant(entry));

  const change = part
    ? { [part.name]: op === 'remove' ? undefined : readSingle(part, value) }
    : (readSingle(attribute, value) as Document | undefined);
  const changed = new Map(entries.filter(isMeant).map((entry) => [entry, { ...entry, ...change }]));
  if (changed.size > 0 || op === 'remove') {
    const patched = entries.map((entry) => changed.get(entry) ?? entry);
    return change?.primary ? withOnePrimary(patched, [...changed.values()]) : patched;
  }

  // Entra ID sets `phoneNumbers[type eq "work"].value` whether or not there is such an entry.
  const described = filter ? describedBy(filter) : {};
  if (!described) throw scimError('noTarget', `No entry of ${attribute.name} meets the filter.`);
  const added = { ...(readSingle(attribute, described) as Document | undefined), ...change };
  return withOnePrimary([...entries, added], [added]);
}

/** A copy of the resource with the operations applied in order. */
export function applyOperations(resource: Document, operations: Operation[]): Document {
  const patched = structuredClone(resource);
  for (const operation of operations) {
    const { op, parents, attribute, value } = operation;
    let holder = patched;
    for (const { name } of parents) holder = (holder[name] ??= {}) as Document;
    if (attribute.multiValued) {
      holder[attribute.name] = patchList((holder[attribute.name] ?? []) as Document[], operation);
    } else {
      holder[attribute.name] = op === 'remove' ? undefined : readSingle(attribute, value);
    }
  }
  return patched;
}
