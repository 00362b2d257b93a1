// `npm run record-release -- <commit>`: builds that commit apart, runs it, and records it.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { prepare } from '../../scripts/prepare.js';
import { fail, root } from '../../scripts/workspace.js';

const git = (...args) => execFileSync('git', args, { cwd: root, maxBuffer: Infinity });

const [revision] = process.argv.slice(2);
if (!revision) fail('Usage: npm run record-release -- <commit>');
if (!process.env.TEST_DATABASE_URL || !process.env.TEST_REDIS_URL) {
  fail('The release has to run on servers too. Set TEST_DATABASE_URL and TEST_REDIS_URL.');
}
const commit = git('rev-parse', '--short=7', `${revision}^{commit}`).toString().trim();
if (existsSync(join(root, 'releases', commit))) fail(`releases/${commit} is recorded already.`);
prepare();

// The test kit is TypeScript, which Node 20 cannot load by itself.
const { createServer } = await import('vite');
const server = { middlewareMode: true, ws: false, watch: null };
const loader = await createServer({ root, configFile: false, server });
const checkout = mkdtempSync(join(tmpdir(), 'muster-release-'));
try {
  const { record } = await loader.ssrLoadModule('/releases/record/record.js');
  execFileSync('tar', ['--extract', '-C', checkout], { input: git('archive', commit) });
  execFileSync('npm', ['run', '-s', 'build'], { cwd: checkout, stdio: 'inherit' });
  await record(checkout, commit);
  console.log(`Recorded releases/${commit}. Commit that folder.`);
} finally {
  await loader.close();
  rmSync(checkout, { recursive: true, force: true });
}
