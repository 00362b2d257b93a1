import { quote } from '@muster/tables/read';
import { scimError } from './errors.ts';
import type { Comparison, Filter } from './filter.ts';
import { partOf, type Attribute, type Document } from './schema.ts';

const TESTS: Record<Comparison, (actual: string, wanted: string) => boolean> = {
  eq: (actual, wanted) => actual === wanted,
  ne: (actual, wanted) => actual !== wanted,
  co: (actual, wanted) => actual.includes(wanted),
  sw: (actual, wanted) => actual.startsWith(wanted),
  ew: (actual, wanted) => actual.endsWith(wanted),
  gt: (actual, wanted) => actual > wanted,
  ge: (actual, wanted) => actual >= wanted,
  lt: (actual, wanted) => actual < wanted,
  le: (actual, wanted) => actual <= wanted,
};

/** Whether an entry of a list meets the filter in a PATCH path. */
export function matches(list: Attribute, entry: Document, filter: Filter): boolean {
  if (filter.op === 'not') return !matches(list, entry, filter.filter);
  if ('filters' in filter) {
    const meets = (each: Filter): boolean => matches(list, entry, each);
    return filter.op === 'and' ? filter.filters.every(meets) : filter.filters.some(meets);
  }
  const part = partOf(list, filter.path);
  if (!part || filter.op === 'some') {
    throw scimError('invalidPath', `${list.name} cannot be filtered by ${quote(filter.path)}.`);
  }
  const actual = entry[part.name];
  if (filter.op === 'pr') return actual !== undefined;
  if (actual === undefined || filter.value === null) {
    return filter.op === ((actual ?? null) === filter.value ? 'eq' : 'ne');
  }
  return TESTS[filter.op](
    String(actual as string | number | boolean).toLowerCase(),
    String(filter.value).toLowerCase(),
  );
}

/** The entry that a filter such as `type eq "work"` describes, if it describes one. */
export function describedBy(filter: Filter): Document | undefined {
  if (filter.op === 'eq') return { [filter.path]: filter.value };
  if (filter.op !== 'and') return undefined;
  const parts = filter.filters.map(describedBy);
  return parts.every(Boolean) ? (Object.assign({}, ...parts) as Document) : undefined;
}
