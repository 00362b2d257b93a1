// The one Babel step: it expands Lingui's macros, and leaves TypeScript and JSX to the bundler.
import { readFile } from 'node:fs/promises';
import { transformAsync } from '@babel/core';
import linguiMacros from '@lingui/babel-plugin-lingui-macro';
import { linguiConfig } from './config.js';

const SOURCE = /\.tsx?$/;
const usesMacros = (/** @type {string} */ code) => code.includes("from '@muster/i18n/macro'");

/**
 * @param {string} code
 * @param {string} filename
 * @param {boolean} forBrowser It gets English from a catalogue, like any other language.
 */
async function expand(code, filename, forBrowser) {
  const result = await transformAsync(code, {
    filename,
    babelrc: false,
    configFile: false,
    browserslistConfigFile: false,
    retainLines: true,
    parserOpts: { plugins: filename.endsWith('x') ? ['typescript', 'jsx'] : ['typescript'] },
    plugins: [[linguiMacros, { linguiConfig, stripMessageField: forBrowser }]],
  });
  return result?.code ?? code;
}

/** @type {import('vite').Plugin} For Vitest too. */
export const viteMacros = {
  name: 'expand-message-macros',
  enforce: 'pre',
  async transform(code, id) {
    const [filename = ''] = id.split('?');
    if (!SOURCE.test(filename) || !usesMacros(code)) return undefined;
    const forBrowser = this.environment.config.consumer === 'client';
    return { code: await expand(code, filename, forBrowser), map: null };
  },
};

/** @type {import('esbuild').Plugin} */
export const esbuildMacros = {
  name: 'expand-message-macros',
  setup(bundler) {
    bundler.onLoad({ filter: SOURCE }, async ({ path }) => {
      const code = await readFile(path, 'utf8');
      if (!usesMacros(code)) return undefined;
      return {
        contents: await expand(code, path, false),
        loader: path.endsWith('x') ? 'tsx' : 'ts',
      };
    });
  },
};
