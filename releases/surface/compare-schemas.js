// Compares two JSON Schemas from where a program stands: it sends a `request`, and reads a
// `response`. Whatever today's schema adds is fine, unless the program would have to send it.

/** Each limit, and the test that today's is as wide as the release's. */
const atMost = (today, released = -Infinity) => today <= released;
const atLeast = (today, released = Infinity) => today >= released;
const LIMITS = {
  ...{ minimum: atMost, exclusiveMinimum: atMost, minLength: atMost, minItems: atMost },
  ...{ maximum: atLeast, exclusiveMaximum: atLeast, maxLength: atLeast, maxItems: atLeast },
};

export function resolve(node, document) {
  if (!node?.$ref) return node;
  const { $ref, ...beside } = node;
  const steps = $ref.split('/').slice(1);
  const target = steps.reduce((parent, name) => parent?.[name], document);
  if (!target) throw new Error(`${$ref} leads nowhere.`);
  return { ...resolve(target, document), ...beside };
}

const merge = (one, other) => ({
  ...one,
  ...other,
  properties: { ...one.properties, ...other.properties },
  required: [...(one.required ?? []), ...(other.required ?? [])],
});

/** The alternatives that a schema allows, each with at most one type. */
function variantsOf(node, document) {
  const { anyOf, oneOf, allOf, ...schema } = resolve(node, document);
  const choices = [anyOf, oneOf].filter(Boolean).concat((allOf ?? []).map((part) => [part]));
  const own = [schema.type].flat().map((type) => ({ ...schema, type }));
  return choices.reduce((variants, choice) => {
    const options = choice.flatMap((option) => variantsOf(option, document));
    return variants.flatMap((variant) => options.map((option) => merge(variant, option)));
  }, own);
}

const valuesOf = (schema) => ('const' in schema ? [schema.const] : schema.enum);
const covers = (wide, narrow) =>
  !wide.type || wide.type === narrow.type || (wide.type === 'number' && narrow.type === 'integer');
const isSchema = (value) => typeof value === 'object' && value !== null;

/** `documents` holds what each side's `$ref`s point into. Gives a sentence for each break. */
export function compareSchemas(released, today, { path, direction, documents = {} }) {
  const isRequest = direction === 'request';
  const open = new Set();

  function compare(oldNode, newNode, at) {
    // A schema may contain itself.
    const pair = oldNode.$ref && newNode.$ref && `${oldNode.$ref} ${newNode.$ref}`;
    if (pair && open.has(pair)) return [];
    open.add(pair);
    const olds = variantsOf(oldNode, documents.released);
    const news = variantsOf(newNode, documents.today);
    const breaks = [
      ...compareTypes(olds, news, at),
      ...olds.flatMap((old) => bestFit(old, news, at)),
    ];
    open.delete(pair);
    return [...new Set(breaks)];
  }

  function compareTypes(olds, news, at) {
    const lacking = (all, among) => all.filter((one) => !among.some((other) => covers(other, one)));
    return isRequest
      ? lacking(olds, news).map(({ type = 'any value' }) => `${at} refuses ${type}`)
      : lacking(news, olds).map(({ type = 'any value' }) => `${at} may be ${type}`);
  }

  /** Of today's alternatives, one has to do for each of the release's. */
  function bestFit(old, news, at) {
    const candidates = news.filter((each) => covers(each, old) || covers(old, each));
    const results = candidates.map((each) => compareVariants(old, each, at));
    return results.sort((a, b) => a.length - b.length)[0] ?? [];
  }

  function compareVariants(old, now, at) {
    const inner = (name, suffix) =>
      isSchema(old[name]) && isSchema(now[name]) ? compare(old[name], now[name], at + suffix) : [];
    return [
      ...compareValues(old, now, at),
      ...(isRequest ? compareLimits(old, now, at) : []),
      ...compareFields(old, now, at),
      ...inner('items', '[]'),
      ...inner('additionalProperties', '.*'),
      ...inner('propertyNames', ' (its keys)'),
    ];
  }

  function compareValues(old, now, at) {
    const [before, after] = [valuesOf(old), valuesOf(now)];
    if (!after) return [];
    if (!before) return isRequest ? [`${at} takes only ${after.join(', ')}`] : [];
    return before.filter((each) => !after.includes(each)).map((each) => `${at} lost "${each}"`);
  }

  function compareLimits(old, now, at) {
    const breaks = Object.entries(LIMITS)
      .filter(([name, isAsWide]) => now[name] !== undefined && !isAsWide(now[name], old[name]))
      .map(([name]) => `${at} has a tighter ${name}`);
    const keepsDefault = JSON.stringify(old.default) === JSON.stringify(now.default);
    if (old.default !== undefined && !keepsDefault) breaks.push(`${at} has another default`);
    return breaks;
  }

  function compareFields(old, now, at) {
    const onlyIn = (one, other) => (one.required ?? []).filter((n) => !other.required?.includes(n));
    const fields = Object.entries(old.properties ?? {}).flatMap(([name, schema]) => {
      const kept = now.properties?.[name];
      return kept ? compare(schema, kept, `${at}.${name}`) : [`${at}.${name} is gone`];
    });
    const obligations = isRequest
      ? onlyIn(now, old).map((name) => `${at}.${name} is newly required`)
      : onlyIn(old, now)
          .filter((name) => now.properties?.[name])
          .map((name) => `${at}.${name} may be missing`);
    return [...fields, ...obligations];
  }

  return compare(released, today, path);
}
