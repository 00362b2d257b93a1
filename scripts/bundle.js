// Bundles the workspace in the current folder: src/main.ts becomes dist/main.js.
// Muster's own packages are inlined and all others stay imports, so an installed copy needs only
// the root package's dependencies.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { esbuildMacros } from './messages/macros.js';

/** @type {import('esbuild').Plugin} */
const keepDependenciesExternal = {
  name: 'keep-dependencies-external',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) => {
      if (kind === 'entry-point' || path.startsWith('@muster/')) return undefined;
      // Drops an import that nothing uses. One that is there for its effect must be `import()`.
      return { path, external: true, sideEffects: false };
    });
  },
};

for (const chunk of existsSync('dist') ? readdirSync('dist') : []) {
  if (/-[A-Z0-9]{8}\.js$/.test(chunk)) rmSync(`dist/${chunk}`);
}

await build({
  entryPoints: ['./src/main.ts'].filter(existsSync),
  outdir: 'dist',
  bundle: true,
  // What is imported on demand loads its dependencies on demand too.
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  jsx: 'automatic',
  logLevel: 'warning',
  plugins: [keepDependenciesExternal, esbuildMacros],
});
