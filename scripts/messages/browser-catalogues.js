// Writes each language for the portal's script, in two parts, so that the home page loads little.
import { compileCatalogues } from './catalogues.js';

/** @typedef {import('vite').Rollup.OutputChunk} Chunk */

/** A message's id is a hash of six characters. */
const QUOTED_ID = /(?<=["'`])[\w+/-]{6}(?=["'`])/g;

/**
 * @param {Chunk[]} start
 * @param {Chunk[]} chunks
 * @returns {Chunk[]} These, and all that they import.
 */
function withImports(start, chunks) {
  const reached = new Set(start);
  for (const { imports, dynamicImports } of reached) {
    const names = [...imports, ...dynamicImports];
    for (const chunk of chunks) if (names.includes(chunk.fileName)) reached.add(chunk);
  }
  return [...reached];
}

const idsIn = (/** @type {Chunk[]} */ chunks) =>
  new Set(chunks.flatMap(({ code }) => code.match(QUOTED_ID) ?? []));

/**
 * @param {string[]} homeModules The ends of the paths of all that the home page loads outright.
 * @returns {import('vite').Plugin} It writes `messages.LANGUAGE.home` and `….rest` as assets.
 */
export function browserCatalogues(homeModules) {
  return {
    name: 'browser-catalogues',
    applyToEnvironment: ({ config }) => config.consumer === 'client',
    async generateBundle(_options, bundle) {
      const chunks = Object.values(bundle).filter((file) => file.type === 'chunk');
      const entries = homeModules.map(
        (path) =>
          chunks.find(({ facadeModuleId }) => facadeModuleId?.split('?')[0]?.endsWith(path)) ??
          this.error(`No chunk was built from ${path}.`),
      );
      const home = idsIn(withImports(entries, chunks));
      const rest = new Set([...idsIn(chunks)].filter((id) => !home.has(id)));

      for (const [locale, messages] of Object.entries(await compileCatalogues())) {
        for (const [part, ids] of Object.entries({ home, rest })) {
          const own = Object.entries(messages).filter(([id]) => ids.has(id));
          const source = `export default ${JSON.stringify(Object.fromEntries(own))}`;
          // The name is in the text too, or files that are alike would become one.
          const name = `messages.${locale}.${part}.js`;
          this.emitFile({ type: 'asset', name, source: `/* ${name} */${source}` });
        }
      }
    },
  };
}
