import { mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { browserTest as test, expect, startMuster } from '../harness/index.ts';
import { doMainJob } from './main-job.ts';
import { ROOT, run } from './shell.ts';

const SHIPPED =
  /^(package\.json|(packages\/token-guard\/)?README\.md|SECURITY\.md|LICENSE|docs\/.+|infra\/.+|prisma\/.+\.sql|portal\/build\/.+|(idp|attendance-service|portal|packages\/cli)\/dist\/.+)$/;
const STRAY = /\.(test|spec)\.|\.(map|tsx?|env|pem|backup)$|fixtures|secrets\.json|\.muster/;

let folder;
test.beforeEach(async () => {
  folder = await mkdtemp(join(tmpdir(), 'muster-install-'));
});
test.afterEach(() => rm(folder, { recursive: true, force: true }));

async function installAndUse(page, source, { env, fromTemplate = false } = {}) {
  const project = join(folder, 'empty');
  await mkdir(project);
  await writeFile(join(project, 'package.json'), '{}');
  const flags = ['--prefer-offline', '--no-audit', '--no-fund'];
  await run(project, ['npm', 'install', ...flags, source], env);
  const installed = join(project, 'node_modules/muster');
  const paths = (await readdir(installed, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => relative(installed, join(parentPath, name)))
    .filter((path) => !path.startsWith('node_modules/'));
  expect(paths.filter((path) => !SHIPPED.test(path) || STRAY.test(path))).toEqual([]);

  const command = join(project, 'node_modules/.bin/muster');
  expect(await run(project, [command, '--version'])).toMatch(/^\d+\.\d+\.\d+\n$/);

  const muster = await startMuster({ command, embedded: true, fromTemplate });
  await doMainJob(page, muster.launcher.output.stdout).finally(muster.dispose);
}

test('the tarball holds only the product, and does the main job', async ({ page }) => {
  const listing = await run(ROOT, ['npm', 'pack', '--json', '--pack-destination', folder]);
  const [{ filename }] = JSON.parse(listing);
  await installAndUse(page, join(folder, filename));
});

test('the last commit, installed from a git URL, holds and does the same', async ({ page }) => {
  const commit = (await run(ROOT, ['git', 'rev-parse', 'HEAD'])).trim();
  const source = `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}#${commit}`;
  // This install builds Muster, and can do so on another Node than the checkout's build did.
  const { TEST_NODE, PATH } = process.env;
  const env = TEST_NODE ? { PATH: dirname(TEST_NODE) + delimiter + PATH } : {};
  // The tarball's test has shown that an installed copy creates its databases.
  await installAndUse(page, source, { env, fromTemplate: true });
});
