// Writes the types of packages/api-client, from the declarations that serve /api/v1/openapi.json.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import openapiTypes, { astToString } from 'openapi-typescript';
import { esbuildMacros } from './messages/macros.js';
import { root } from './workspace.js';

const BUNDLE = join(root, 'node_modules/.cache/muster/routes.mjs');
const OUTPUT = join(root, 'packages/api-client/src/generated');

// Node 20 runs no TypeScript, so the services' routes are bundled first.
await build({
  stdin: {
    resolveDir: root,
    contents: `
      export { anyone, describeApi } from '@muster/service-kit/http';
      export { wireApi as identity } from './idp/src/app.ts';
      export { wireApi as attendance } from './attendance-service/src/app.ts';`,
  },
  outfile: BUNDLE,
  bundle: true,
  format: 'esm',
  platform: 'node',
  jsx: 'automatic',
  logLevel: 'warning',
  plugins: [
    esbuildMacros,
    {
      name: 'load-only-the-dependencies-in-use',
      setup(bundler) {
        bundler.onResolve({ filter: /^[^./]/ }, ({ path }) =>
          path.startsWith('@muster/') ? undefined : { path, external: true, sideEffects: false },
        );
      },
    },
  ],
});
const { anyone, describeApi, ...services } = await import(pathToFileURL(BUNDLE).href);

/**
 * Stands in for a service's storage, keys and settings, which only its handlers use. Each member
 * of it, and the result of each call, is itself; as a list or as text it is empty.
 * @type {() => void}
 */
const unopened = new Proxy(() => {}, {
  get(_target, key) {
    if (key === Symbol.iterator) return () => [].values();
    return key === Symbol.toPrimitive ? () => '' : unopened;
  },
  apply: () => unopened,
});

/**
 * The generator ignores `propertyNames`, and would let a record with fixed keys take any.
 * @param {string} _key
 * @param {{ propertyNames?: { enum?: string[] }, additionalProperties?: object } | null} schema
 */
function withNamedKeys(_key, schema) {
  if (!schema?.propertyNames?.enum) return schema;
  const properties = schema.propertyNames.enum.map((name) => [name, schema.additionalProperties]);
  return { ...schema, properties: Object.fromEntries(properties), additionalProperties: false };
}

mkdirSync(OUTPUT, { recursive: true });
for (const [name, wireApi] of Object.entries(services)) {
  /** @type {object[]} */
  const routes = wireApi(unopened, unopened).routes;
  // Access rules come from the stand-in, and have no bearing on types.
  const document = describeApi(
    name,
    '/',
    routes.map((route) => ({ ...route, access: anyone })),
  );
  const schema = JSON.parse(JSON.stringify(document), withNamedKeys);
  const types = await openapiTypes(schema, { defaultNonNullable: false });
  writeFileSync(join(OUTPUT, `${name}.ts`), astToString(types));
}
