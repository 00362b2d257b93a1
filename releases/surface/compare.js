import { compareSchemas, resolve } from './compare-schemas.js';

/** Routes by method and path. What a path's parameter is called is nothing to a caller. */
function operationsOf({ paths }) {
  const entries = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => [
      `${method.toUpperCase()} ${path.replace(/\{\w+\}/g, '{}')}`,
      operation,
    ]),
  );
  return new Map(entries);
}

/** As one schema, with a field such as `query page[size]` for each parameter. */
function parametersOf({ parameters = [] }, document) {
  const all = parameters.map((parameter) => resolve(parameter, document));
  const inPath = all.filter((parameter) => parameter.in === 'path');
  const nameOf = (one) => `${one.in} ${one.in === 'path' ? inPath.indexOf(one) + 1 : one.name}`;
  return {
    type: 'object',
    properties: Object.fromEntries(all.map((one) => [nameOf(one), one.schema])),
    required: all.filter((one) => one.required && one.in !== 'path').map(nameOf),
  };
}

/**
 * A document may give every response an optional `meta` with no fields, and every list optional
 * `links`, whether it sends them or not. The recorded answers show which ones it sends.
 */
function withoutPlaceholders(node, document) {
  const schema = resolve(node, document);
  const isPlaceholder = ([name, field]) =>
    !schema.required?.includes(name) &&
    (name === 'links' || (name === 'meta' && !resolve(field, document).properties));
  const fields = Object.entries(schema.properties ?? {}).filter((field) => !isPlaceholder(field));
  return { ...schema, properties: Object.fromEntries(fields) };
}

function compareOperations(path, old, now, documents) {
  const schemas = (direction, part, released, today) =>
    compareSchemas(released, today, { path: `${path} ${part}`, direction, documents });
  const contents = (direction, part, released = {}, today = {}) =>
    Object.entries(released.content ?? {}).flatMap(([type, { schema }]) => {
      const kept = today.content?.[type]?.schema;
      if (!kept) return [`${path} ${part} as ${type} is gone`];
      // Of a file or a stream, the document says no more than that it is bytes.
      if (schema.format === 'binary') return [];
      const promised =
        direction === 'response' ? withoutPlaceholders(schema, documents.released) : schema;
      return schemas(direction, part, promised, kept);
    });

  const [oldBody, newBody] = [
    resolve(old.requestBody, documents.released),
    resolve(now.requestBody, documents.today),
  ];
  // A route that took no body may take one, if it needs nothing in it.
  const addedBody = oldBody ? [] : Object.values(newBody?.content ?? {});
  const credentialsOf = ({ security = [] }) => security.flatMap(Object.keys);
  const [oldCredentials, newCredentials] = [credentialsOf(old), credentialsOf(now)];
  const parameters = [parametersOf(old, documents.released), parametersOf(now, documents.today)];

  return [
    ...schemas('request', 'parameters', ...parameters),
    ...contents('request', 'body', oldBody, newBody),
    ...addedBody.flatMap(({ schema }) => schemas('request', 'body', { type: 'object' }, schema)),
    ...Object.entries(old.responses).flatMap(([status, response]) => {
      const kept = resolve(now.responses[status], documents.today);
      // A refusal that no longer happens breaks nobody.
      if (!kept) return status < 400 ? [`${path} response ${status} is gone`] : [];
      return contents(
        'response',
        `response ${status}`,
        resolve(response, documents.released),
        kept,
      );
    }),
    ...oldCredentials
      .filter((name) => newCredentials.length > 0 && !newCredentials.includes(name))
      .map((name) => `${path} refuses ${name} credentials`),
    ...(oldCredentials.length === 0 && newCredentials.length > 0
      ? [`${path} newly needs credentials`]
      : []),
  ];
}

function compareApis(name, released, today) {
  const operations = operationsOf(today);
  return [...operationsOf(released)].flatMap(([route, old]) => {
    const [path, now] = [`${name} ${route}`, operations.get(route)];
    return now ? compareOperations(path, old, now, { released, today }) : [`${path} is gone`];
  });
}

/** Every member of a list or an object is still there, and every other value is the same. */
function compareValues(path, released, today) {
  if (today === undefined) return [`${path} is gone`];
  if (Array.isArray(released)) {
    return released.filter((each) => !today.includes(each)).map((each) => `${path} lost "${each}"`);
  }
  if (typeof released === 'object') {
    return Object.entries(released).flatMap(([name, value]) =>
      compareValues(`${path}: ${name}`, value, today[name]),
    );
  }
  return released === today ? [] : [`${path} was ${released}, and is ${today}`];
}

/** Gives a sentence for each thing that would break a program written against the release. */
export function compareSurfaces(released, today) {
  const each = (part, compare) =>
    Object.keys(released[part]).flatMap((name) =>
      today[part][name]
        ? compare(name, released[part][name], today[part][name])
        : [`${name} is gone`],
    );
  return [
    ...each('apis', compareApis),
    ...each('inputs', (path, old, now) => compareSchemas(old, now, { path, direction: 'request' })),
    ...each('values', compareValues),
  ];
}
