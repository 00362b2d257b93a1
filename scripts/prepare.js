// Installs and builds, each only when it is needed.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fail, readJson, root, run, workspaces } from './workspace.js';

const BUILD_STAMP = join(root, 'node_modules/.cache/muster/build');
const INSTALLED_TREE = 'node_modules/.package-lock.json';
const OUTPUT = /^(dist|build|generated)$/;
const IGNORED = /^(node_modules|test-results|\..*)$|\.(test\.\w+|tsbuildinfo)$/;

/** @type {import('node:child_process').StdioOptions} Standard output is the command's own. */
const TO_STDERR = ['ignore', 2, 2];

/** Exits when either step fails. */
export function prepare() {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    fail(`Muster needs Node.js 20.19 or later, and this is ${process.versions.node}.`);
  }
  if (!isInstalled() && !install()) fail('The installation failed: see the messages above.');
  if (!build()) fail('The build failed: see the messages above.');
}

function isInstalled() {
  if (!existsSync(join(root, INSTALLED_TREE))) return false;
  const installed = readJson(INSTALLED_TREE).packages;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional, devOptional }]) =>
      path === '' ||
      (installed[path] ? installed[path].version === version : optional || devOptional),
  );
}

function install() {
  console.error('Installing dependencies...');
  // No dependency needs its install script, and Prisma's would download an engine. The last three
  // flags undo what an outer npm (`npm pack --dry-run`, say) passes down in the environment.
  const flags =
    '--ignore-scripts --prefer-offline --no-audit --no-fund --loglevel=error ' +
    '--include=dev --global=false --dry-run=false';
  return run('npm', ['ci', ...flags.split(' ')], TO_STDERR);
}

/** @returns {boolean} Whether the outputs now match the sources. */
export function build() {
  const sources = fingerprint();
  const stamp = () => `${sources} ${outputFolders()}`;
  if (existsSync(BUILD_STAMP) && readFileSync(BUILD_STAMP, 'utf8') === stamp()) return true;

  console.error('Building...');
  if (!run('turbo', ['run', 'build', 'types', '--output-logs=errors-only'], TO_STDERR))
    return false;
  mkdirSync(dirname(BUILD_STAMP), { recursive: true });
  writeFileSync(BUILD_STAMP, stamp());
  return true;
}

function outputFolders() {
  return workspaces()
    .flatMap((folder) => [`${folder}/dist`, `${folder}/build`, `${folder}/src/generated`])
    .filter((folder) => existsSync(join(root, folder)));
}

/** @returns {string} A value that changes whenever a source file does. */
export function fingerprint() {
  const hash = createHash('sha256');
  /** @param {string} path */
  const visit = (path) => {
    const stats = statSync(join(root, path), { throwIfNoEntry: false });
    if (!stats?.isDirectory())
      return void hash.update(`${path} ${stats?.size} ${stats?.mtimeMs}\n`);
    for (const name of readdirSync(join(root, path))) {
      if (!OUTPUT.test(name) && !IGNORED.test(name)) visit(join(path, name));
    }
  };
  const shipped = workspaces().filter((folder) => folder !== 'e2e');
  const shared = ['locales', 'prisma', 'scripts', 'package-lock.json', 'tsconfig.base.json'];
  [...shipped, ...shared].forEach(visit);
  return hash.digest('hex');
}
