const PERMISSIVE = [
  '0BSD',
  'Apache-2.0',
  'BlueOak-1.0.0',
  'BSD-2-Clause',
  'BSD-3-Clause',
  'CC0-1.0',
  'ISC',
  'MIT',
  'MIT-0',
  'Unlicense',
];

/** Tools that are not shipped may also have these. */
const FOR_TOOLS = ['CC-BY-4.0', 'MPL-2.0', 'Python-2.0'];

/** @type {Record<string, string>} */
const EXCEPTIONS = {
  // Copyleft for their own files only, and installed unchanged.
  'ical.js': 'MPL-2.0',
  elkjs: 'EPL-2.0',
};

/** @type {Record<string, string>} As their licence files say, where their manifests are silent. */
const UNSTATED = { 'cli-table': 'MIT' };

/**
 * An expression with brackets inside it is refused, so that a person reads it.
 * @param {string} expression SPDX, such as `(MIT OR EUPL-1.1+)`.
 * @param {(string | undefined)[]} allowed
 */
function isAllowed(expression, allowed) {
  const plain = expression.replace(/^\((.*)\)$/, '$1').replace(/ License$/, '');
  if (/[()]/.test(plain)) return false;
  return plain
    .split(/ or /i)
    .some((choice) => choice.split(/ and /i).every((id) => allowed.includes(id)));
}

/**
 * @param {Record<string, { license?: unknown, dev?: boolean, devOptional?: boolean, link?: boolean }>} packages Of a lockfile.
 * @returns {string[]} Each dependency whose licence is missing or not allowed.
 */
export function refusedLicences(packages) {
  return Object.entries(packages).flatMap(([path, { license, dev, devOptional, link }]) => {
    if (link || !path.includes('node_modules/')) return [];
    const name = path.replace(/.*node_modules\//, '');
    const allowed = [...PERMISSIVE, ...(dev || devOptional ? FOR_TOOLS : []), EXCEPTIONS[name]];
    const stated = typeof license === 'string' ? license : (UNSTATED[name] ?? 'none stated');
    return isAllowed(stated, allowed) ? [] : `${name}: ${stated}`;
  });
}
