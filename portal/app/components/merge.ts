/** What a form holds, by name. Tick boxes give a list. */
export type Values = Record<string, string | string[]>;

type Value = Values[string] | undefined;

export function isSame(one: Value, other: Value): boolean {
  if (!Array.isArray(one) && !Array.isArray(other)) return one === other;
  const [these, those] = [new Set(one), new Set(other)];
  return these.size === those.size && [...these].every((each) => those.has(each));
}

export function changedNames(before: Values, after: Values): string[] {
  return Object.keys(after).filter((name) => !isSame(before[name], after[name]));
}

export function pick(values: Values, names: string[]): Values {
  return Object.fromEntries(Object.entries(values).filter(([name]) => names.includes(name)));
}

function mergeTicks(base: Value, mine: string[], theirs: Value): string[] {
  const before = new Set(base);
  const kept = [...(theirs ?? [])].filter((each) => mine.includes(each) || !before.has(each));
  return [...new Set([...kept, ...mine.filter((each) => !before.has(each))])];
}

/**
 * A three-way merge. `values` is what to enter in a form that shows `theirs`, and `clashes` names
 * the fields in which that covers a change of theirs.
 */
export function merge(
  base: Values,
  mine: Values,
  theirs: Values,
): { values: Values; clashes: string[] } {
  const isText = (name: string): boolean => !Array.isArray(mine[name] ?? theirs[name]);
  const [myChanges, theirChanges] = [changedNames(base, mine), changedNames(base, theirs)];
  const isGone = (names: string[], from: Values): boolean =>
    names.some((name) => isText(name) && name in base && !(name in from));
  // One side changed a field that the other did away with, such as the start of what is now a day
  // off. Nothing says which fields belong together, so all their changes are put to the person.
  const entangled = isGone(myChanges, theirs) || isGone(theirChanges, mine);

  const values = entangled ? pick(mine, Object.keys(mine).filter(isText)) : {};
  for (const [name, value] of Object.entries(pick(mine, myChanges))) {
    values[name] = Array.isArray(value) ? mergeTicks(base[name], value, theirs[name]) : value;
  }
  const clashes = theirChanges.filter(
    (name) => isText(name) && (entangled || name in values) && theirs[name] !== mine[name],
  );
  return { values, clashes };
}
