import { type Bind, escapeLike, parameters } from '@muster/service-kit/database';
import { quote } from '@muster/tables/read';
import { z } from 'zod';
import { scimError } from './errors.ts';
import type { Comparison, Filter, Literal } from './filter.ts';
import { partOf, resolvePath, walk, type Attribute, type ResourceKind } from './schema.ts';

export interface Column {
  sql: string;
  /** A form of `sql eq parameter` that an index serves. Null where no row can have the value. */
  equals?(text: string, bind: Bind): string | null;
}

export const uuidColumn = (sql: string): Column => ({
  sql,
  equals: (text, bind) =>
    z.guid().safeParse(text).success ? `${sql} = ${bind(text)}::uuid` : null,
});

/** Where a kind of resource keeps its attributes. Names come from the schema, never from a request. */
export interface Storage {
  kind: ResourceKind;
  column(names: string[]): Column | undefined;
  /** Wraps a condition on the parts of a list's entries into one on the resource. */
  some(list: string, condition: string): string;
}

const SIGNS = { eq: '=', ne: '=', gt: '>', ge: '>=', lt: '<', le: '<=' };
const PATTERNS = { co: ['%', '%'], sw: ['', '%'], ew: ['%', ''] };
const instant = z.iso.datetime({ offset: true }).refine((text) => text >= '0001');

function compare(
  attribute: Attribute,
  column: Column,
  { op, value }: { op: Comparison; value: Exclude<Literal, null> },
  bind: Bind,
): string {
  const { sql, equals } = column;
  const text = String(value);
  const isPattern = op === 'co' || op === 'sw' || op === 'ew';
  const isEquality = op === 'eq' || op === 'ne';
  const incomparable = (): Error =>
    scimError('invalidFilter', `${attribute.name} ${op} ${quote(text)} cannot be compared.`);

  if (attribute.type === 'boolean') {
    if (!isEquality || !/^(true|false)$/i.test(text)) throw incomparable();
    return `(${sql})::boolean = ${bind(text.toLowerCase())}::text::boolean`;
  }
  if (attribute.type === 'dateTime') {
    if (isPattern || !instant.safeParse(text).success) throw incomparable();
    return `${sql} ${SIGNS[op]} ${bind(new Date(text))}::timestamptz`;
  }
  if (equals && isEquality) return equals(text, bind) ?? 'false';
  const fold = (operand: string): string => (attribute.caseExact ? operand : `lower(${operand})`);
  const left = fold(`(${sql})::text`);
  const wanted = text.normalize('NFC');
  if (!isPattern) return `${left} ${SIGNS[op]} ${fold(`${bind(wanted)}::text`)}`;
  return `${left} LIKE ${fold(`${bind(PATTERNS[op].join(escapeLike(wanted)))}::text`)}`;
}

/** A filter as a SQL condition. Its values are appended to `values`. */
export function filterToSql(whole: Filter, storage: Storage, values: unknown[]): string {
  const { bind } = parameters(values);

  function translate(filter: Filter, within: Attribute[]): string {
    if (filter.op === 'not') return `(${translate(filter.filter, within)}) IS NOT TRUE`;
    if ('filters' in filter) {
      const parts = filter.filters.map((each) => `(${translate(each, within)})`);
      return parts.join(` ${filter.op.toUpperCase()} `);
    }
    const parent = within.at(-1);
    const found = parent ? walk(parent, filter.path) : resolvePath(storage.kind, filter.path);
    const last = found?.at(-1);
    const unknown = (): Error =>
      scimError('invalidFilter', `Cannot filter by ${quote(filter.path)}.`);
    if (!found || !last) throw unknown();
    const list = found.find((step) => step.multiValued);
    const wrap = (condition: string): string =>
      list ? storage.some(list.name, condition) : condition;
    const steps = [...within, ...found];
    if (filter.op === 'some') return wrap(translate(filter.filter, steps));

    // `emails eq "…"` and `manager eq "…"` mean their values.
    const implied = partOf(last, 'value');
    const column = storage.column(
      [...steps, ...(implied ? [implied] : [])].map(({ name }) => name),
    );
    if (filter.op === 'pr' && list === last && !implied) return wrap('true');
    if (!column || (last.subAttributes && !implied && filter.op !== 'pr')) throw unknown();
    const present = wrap(`(${column.sql}) IS NOT NULL`);
    if (filter.op === 'pr') return present;
    const { op, value } = filter;
    if (value === null && op !== 'eq' && op !== 'ne') throw unknown();
    if (value === null) return op === 'ne' ? present : `(${present}) IS NOT TRUE`;
    const condition = compare(implied ?? last, column, { op, value }, bind);
    return wrap(op === 'ne' ? `(${condition}) IS NOT TRUE` : condition);
  }

  return translate(whole, []);
}
