import { quote } from '@muster/tables/read';
import { scimError } from './errors.ts';
import { parseFilter, type Filter } from './filter.ts';
import { partOf, resolvePath, type Attribute, type ResourceKind } from './schema.ts';
import { isDocument, memberOf } from './values.ts';

const MOST_OPERATIONS = 1000;
const OPS = ['add', 'replace', 'remove'] as const;

/** One change to one attribute: `parents.attribute[filter].part`. */
export interface Operation {
  op: (typeof OPS)[number];
  parents: Attribute[];
  attribute: Attribute;
  filter?: Filter | undefined;
  part?: Attribute | undefined;
  value: unknown;
}

/** Nothing for an attribute that Muster does not keep: directories send many of those. */
function targetOf(kind: ResourceKind, path: string): Omit<Operation, 'op' | 'value'> | undefined {
  const [, name, condition, partName] =
    /^([A-Za-z][\w$:.-]*)(?:\[(.+)\](?:\.([\w$]+))?)?$/s.exec(path.trim()) ?? [];
  if (!name) throw scimError('invalidPath', `${quote(path)} is not a path.`);
  const steps = resolvePath(kind, name) ?? [];
  const listAt = steps.findIndex((step) => step.multiValued);
  const at = listAt < 0 ? steps.length - 1 : listAt;
  const attribute = steps[at];
  if (!attribute) return undefined;
  if (condition && listAt !== steps.length - 1) {
    throw scimError('invalidPath', `${quote(name)} is not a list, so it takes no filter.`);
  }
  const part = partName ? partOf(attribute, partName) : steps[at + 1];
  if (partName && !part) return undefined;
  const filter = condition ? parseFilter(condition) : undefined;
  return { parents: steps.slice(0, at), attribute, filter, part };
}

const isReadOnly = ({ parents, attribute, part }: Omit<Operation, 'op' | 'value'>): boolean =>
  [...parents, attribute, part].some((step) => step?.mutability === 'readOnly');

/** An object's members are changes of their own, and those that it does not name stay. */
function spread(
  kind: ResourceKind,
  op: Operation['op'],
  path: string,
  value: unknown,
): Operation[] {
  const target = targetOf(kind, path);
  if (!target || isReadOnly(target)) return [];
  const { attribute } = target;
  if (op === 'remove' || attribute.multiValued || !attribute.subAttributes || !isDocument(value)) {
    return [{ op, ...target, value }];
  }
  const joint = attribute.name.includes(':') ? ':' : '.';
  return Object.entries(value).flatMap(([name, member]) =>
    partOf(attribute, name.replace(/\..*/s, ''))
      ? spread(kind, op, path + joint + name, member)
      : [],
  );
}

function readOperation(kind: ResourceKind, given: unknown): Operation[] {
  const [word, path, value] = ['op', 'path', 'value'].map((name) =>
    isDocument(given) ? memberOf(given, name) : undefined,
  );
  const op = OPS.find((known) => typeof word === 'string' && known === word.toLowerCase());
  if (!op) throw scimError('invalidSyntax', 'Each operation needs an op: add, replace or remove.');
  if (op !== 'remove' && value === undefined) {
    throw scimError('invalidValue', `The operation ${op} needs a value.`);
  }
  if (path) {
    if (typeof path !== 'string') throw scimError('invalidPath', 'A path must be text.');
    const target = targetOf(kind, path);
    if (target && isReadOnly(target)) throw scimError('mutability', `${quote(path)} is read-only.`);
    return spread(kind, op, path, value);
  }
  if (op === 'remove') throw scimError('noTarget', 'The operation remove needs a path.');
  if (!isDocument(value)) throw scimError('invalidValue', 'With no path, the value is an object.');
  // Okta repeats the read-only id here, and Entra ID uses whole paths as names.
  return Object.entries(value).flatMap(([name, member]) => spread(kind, op, name, member));
}

/** The operations of a PATCH request (RFC 7644, section 3.5.2). */
export function readOperations(kind: ResourceKind, body: unknown): Operation[] {
  const given = isDocument(body) ? memberOf(body, 'Operations') : undefined;
  if (!Array.isArray(given) || given.length === 0) {
    throw scimError('invalidSyntax', 'A PATCH request needs a list of Operations.');
  }
  if (given.length > MOST_OPERATIONS) {
    throw scimError('tooMany', 'A PATCH request may have at most 1,000 operations.');
  }
  return given.flatMap((operation) => readOperation(kind, operation));
}
