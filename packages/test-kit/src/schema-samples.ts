import { hash } from 'node:crypto';
import { EDGE_CASE_NUMBERS, EDGE_CASE_TEXTS, INVALID_VALUES } from './edge-cases.ts';

/** As much of JSON Schema as the OpenAPI documents use. */
export interface Schema {
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  minItems?: number;
  minimum?: number;
  maximum?: number;
  pattern?: string;
}

/** Values that mean something to the service, such as ids that exist, by the name of their field. */
export type Known = Record<string, unknown[]>;

/** The route's own check, which also knows the rules that JSON Schema cannot state. */
interface Check {
  safeParse(value: unknown): { error?: { issues: { path: PropertyKey[] }[] } | undefined };
}

export type Choose = <Value>(label: string, choices: readonly Value[]) => Value;

/** The same seed and label always give the same choice. */
export const chooser =
  (seed: string): Choose =>
  (label, choices) =>
    choices[hash('sha256', `${seed} ${label}`, 'buffer').readUInt32BE() % choices.length] as never;

const fieldOf = (path: string): string => /(\w+)\]?(\/\d+)*$/.exec(path)?.[1] ?? '';

function plainValues({ type, minimum, maximum, pattern }: Schema): unknown[] {
  if (type === 'null') return [null];
  if (type === 'boolean') return [true, false];
  if (type === 'integer' || type === 'number')
    return [...EDGE_CASE_NUMBERS, minimum ?? 0, maximum ?? 0];
  const matching = EDGE_CASE_TEXTS.filter((text) => new RegExp(pattern ?? '', 'u').test(text));
  return matching.length > 0 ? matching : EDGE_CASE_TEXTS;
}

function build(schema: Schema, path: string, known: Known, choose: Choose): unknown {
  const inner = (part: Schema, step: string | number): unknown =>
    build(part, `${path}/${step}`, known, choose);
  const given = known[fieldOf(path)];
  const takesKnown = given && schema.type !== 'array' && choose(`${path} known`, [1, 1, 1, 0]);
  if (takesKnown) return choose(path, given);
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return build(choose(`${path} kind`, choices), path, known, choose);
  if ('const' in schema) return schema.const;
  if (schema.enum) return choose(path, schema.enum);
  if (schema.type === 'array') {
    const length = (schema.minItems ?? 0) + choose(`${path} length`, [0, 1, 2]);
    return Array.from({ length }, (_, index) => inner(schema.items ?? {}, index));
  }
  if (schema.type !== 'object') return choose(path, plainValues(schema));
  const members = Object.entries(schema.properties ?? {}).filter(
    ([name]) => schema.required?.includes(name) || choose(`${path}/${name} given`, [true, false]),
  );
  return Object.fromEntries(members.map(([name, part]) => [name, inner(part, name)]));
}

const MAX_TRIES = 60;

/** Edge cases that pass validation: whatever it refuses is drawn again. */
export function validSample(
  schema: Schema,
  check: Check | undefined,
  known: Known,
  seed: string,
): unknown {
  const redrawn: string[] = [];
  const choose: Choose = (label, choices) => {
    const round = redrawn.filter((path) => label.startsWith(path)).length;
    return chooser(seed)(`${label} ${round}`, choices);
  };
  for (let tries = 1; ; tries++) {
    const value = build(schema, '', known, choose);
    const issues = check?.safeParse(value).error?.issues ?? [];
    if (issues.length === 0 || tries === MAX_TRIES) return value;
    redrawn.push(...issues.map(({ path }) => ['', ...path].join('/')));
  }
}

/** A copy in which one part, at any depth, has the wrong type. */
export function withInvalidPart(value: unknown, choose: Choose, path = ''): unknown {
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || choose(`${path} here`, [1, 0, 0, 0, 0]))
    return choose(path, INVALID_VALUES);
  const key = choose(path, keys);
  const copy = structuredClone(value) as Record<string, unknown>;
  return Object.assign(copy, { [key]: withInvalidPart(copy[key], choose, `${path}/${key}`) });
}
