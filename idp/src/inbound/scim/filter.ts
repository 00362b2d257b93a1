import { checkValues } from '@muster/service-kit/http';
import { quote } from '@muster/tables/read';
import { scimError } from './errors.ts';

const COMPARISONS = ['eq', 'ne', 'co', 'sw', 'ew', 'gt', 'ge', 'lt', 'le'] as const;
export type Comparison = (typeof COMPARISONS)[number];
export type Literal = string | number | boolean | null;

/** RFC 7644, section 3.4.2.2. `some` is a filter in brackets on the entries of a list. */
export type Filter =
  | { op: 'and' | 'or'; filters: Filter[] }
  | { op: 'not'; filter: Filter }
  | { op: 'some'; path: string; filter: Filter }
  | { op: 'pr'; path: string }
  | { op: Comparison; path: string; value: Literal };

const MOST_CHARACTERS = 10_000;
const DEEPEST = 16;
const TOKEN = /"(?:[^"\\]|\\.)*"|[()[\]"]|[^\s()[\]"]+/g;
const PATH = /^[A-Za-z$][\w$:.-]*$/;

function literalOf(token: string): Literal | undefined {
  try {
    const value: unknown = JSON.parse(token.startsWith('"') ? token : token.toLowerCase());
    checkValues(value);
    return value === null || typeof value !== 'object' ? (value as Literal) : undefined;
  } catch {
    return undefined;
  }
}

/** @throws ApiError invalidFilter, naming what stands where something else should. */
export function parseFilter(text: string): Filter {
  if (text.length > MOST_CHARACTERS) {
    throw scimError('invalidFilter', 'A filter may have at most 10,000 characters.');
  }
  const tokens = text.match(TOKEN) ?? [];
  let at = 0;

  function fail(expected: string): never {
    const token = tokens[at];
    const found = token === undefined ? 'ends' : `has ${quote(token)}`;
    throw scimError('invalidFilter', `The filter ${found} where it needs ${expected}.`);
  }
  const take = (word: string): boolean => tokens[at]?.toLowerCase() === word && ++at > 0;

  function enclosed(depth: number, closer: string): Filter {
    if (depth >= DEEPEST) {
      throw scimError('invalidFilter', `A filter may be nested at most ${DEEPEST} deep.`);
    }
    const filter = either(depth + 1);
    return take(closer) ? filter : fail(`"${closer}"`);
  }

  function comparison(path: string): Filter {
    if (take('pr')) return { op: 'pr', path };
    const op = COMPARISONS.find(take) ?? fail('an operator such as eq');
    const value = literalOf(tokens[at] ?? '');
    if (value === undefined) fail('a value: text in double quotes, a number, true, false or null');
    at += 1;
    return { op, path, value };
  }

  function term(depth: number): Filter {
    if (take('(')) return enclosed(depth, ')');
    if (take('not')) return { op: 'not', filter: take('(') ? enclosed(depth, ')') : fail('"("') };
    const path = tokens[at] ?? '';
    if (!PATH.test(path)) fail('an attribute');
    at += 1;
    if (!take('[')) return comparison(path);

    const filter = enclosed(depth, ']');
    // Entra ID writes `emails[type eq "work"].value eq "…"`, which the RFC's grammar lacks.
    const part = /^\.(\w+)$/.exec(tokens[at] ?? '')?.[1];
    if (!part) return { op: 'some', path, filter };
    at += 1;
    return { op: 'some', path, filter: { op: 'and', filters: [filter, comparison(part)] } };
  }

  function joined(op: 'and' | 'or', operand: () => Filter): Filter {
    const first = operand();
    const filters = [first];
    while (take(op)) filters.push(operand());
    return filters.length > 1 ? { op, filters } : first;
  }

  function either(depth: number): Filter {
    return joined('or', () => joined('and', () => term(depth)));
  }

  const filter = either(0);
  return at < tokens.length ? fail('"and", "or" or its end') : filter;
}
